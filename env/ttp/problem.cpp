#include "env/ttp/problem.hpp"

#include <algorithm>
#include <cmath>

#include "base/files.hpp"
#include "env/components.hpp"
#include "env/text/lines.hpp"
#include "env/ttp/generator.hpp"
#include "env/ttp/plot.hpp"
#include "env/ttp/reader.hpp"
#include "env/ttp/scorer.hpp"
#include "env/ttp/search/tour_packing.hpp"
#include "env/ttp/solution_file.hpp"

namespace coevo::ttp {
namespace {

class TtpInstance final : public text::TourInstance {
public:
    TtpInstance(std::string name, Data data, std::vector<std::string> warnings = {},
                std::string item_type = "unknown")
        : name_(std::move(name)),
          data_(std::move(data)),
          warnings_(std::move(warnings)),
          item_type_(std::move(item_type)) {}

    const std::string& name() const override { return name_; }
    int size() const override { return data_.num_cities(); }
    std::vector<std::string> warnings() const override { return warnings_; }
    std::string text() const override { return write_instance(data_, name_, item_type_); }
    std::string encode() const override { return ttp::encode(data_); }

    Score score(std::string_view solution) const override {
        const std::optional<Candidate> candidate = decode_solution(solution);
        if (!candidate) return {.message = "the bytes are not a tour and a packing"};
        return ttp::score(data_, candidate->tour, candidate->packing);
    }

    // The objective is a difference and may be near 0, so a share of the rent is the floor.
    double reward_scale(std::string_view start) const override {
        const Score scored = score(start);
        if (!scored.feasible) return 1;
        const Candidate candidate = unpack(start);
        const double rent = data_.rent * travel_time(data_, candidate.tour, candidate.packing);
        const double scale = std::max(std::abs(scored.objective), rent / 4);
        return scale > 0 ? scale : 1;
    }

    std::vector<text::FiledSolution> read_solutions(std::string_view bytes,
                                                    const std::string& file) const override {
        return ttp::read_solutions(data_, bytes, file);
    }

    std::vector<std::string> reading_names() const override { return ttp::reading_names(); }
    std::vector<int> tour_of(std::string_view solution) const override {
        return unpack(solution).tour;
    }

    Solution complete_tour(std::string_view solution) const override {
        const Candidate packed = pack_tour(data_, tour_of(solution));
        return encode_solution(packed.tour, packed.packing);
    }

    std::string write_solution(std::string_view solution) const override {
        return ttp::write_solution(data_, unpack(solution));
    }

    std::string plot(std::string_view solution) const override {
        const Score scored = score(solution);
        if (!scored.feasible) return {};
        const std::string objective = text::format_number(std::round(scored.objective * 100) / 100);
        return ttp::plot(data_, unpack(solution), name_ + ": objective " + objective);
    }

private:
    static Candidate unpack(std::string_view solution) {
        return decode_solution(solution).value_or(Candidate{});
    }

    std::string name_;
    Data data_;
    std::vector<std::string> warnings_;
    std::string item_type_;
};

ProblemSpec make_spec() {
    const std::string parameters = "const Tour& tour, const Packing& packing, FastEnv& env";
    ProblemSpec spec{.name = "ttp",
                     .title = "Traveling Thief Problem",
                     .extension = ".ttp",
                     .maximise = true,
                     .components = {{"route", "route_operator", "Tour", parameters},
                                    {"pack", "pack_operator", "Packing", parameters}},
                     .header = resource_dir() / "include" / "coevo" / "ttp.hpp",
                     .scope = "coevo::ttp",
                     .training_sizes = {100, 200, 400},
                     .work_per_size = 200'000};
    load_components(spec);
    return spec;
}

class TtpProblem final : public Problem {
public:
    const ProblemSpec& spec() const override { return spec_; }
    bool recognises(std::string_view bytes) const override { return looks_like_instance(bytes); }

    InstancePtr read(std::string_view bytes, const std::string& file) const override {
        std::vector<std::string> warnings;
        Data data = read_instance(bytes, file, warnings);
        return std::make_shared<TtpInstance>(std::filesystem::path(file).stem(), std::move(data),
                                             std::move(warnings));
    }

    InstancePtr generate(const GenerateRequest& request) const override {
        Generated made = ttp::generate(request);
        return std::make_shared<TtpInstance>(made.name, std::move(made.data),
                                             std::vector<std::string>{}, made.item_type);
    }

private:
    ProblemSpec spec_ = make_spec();
};

}  // namespace

ProblemPtr make_problem() {
    return std::make_shared<TtpProblem>();
}

InstancePtr make_instance(std::string name, Data data) {
    return std::make_shared<TtpInstance>(std::move(name), std::move(data));
}

}  // namespace coevo::ttp

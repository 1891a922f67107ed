#include "env/tpp/problem.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/components.hpp"
#include "env/tpp/generator.hpp"
#include "env/tpp/plot.hpp"
#include "env/tpp/reader.hpp"
#include "env/tpp/scorer.hpp"
#include "env/tpp/solution_file.hpp"

namespace coevo::tpp {
namespace {

constexpr const char* not_a_solution = "the bytes are not an encoded TPP solution";

class PurchaserInstance final : public text::TourInstance {
public:
    PurchaserInstance(std::string name, Data data, std::vector<std::string> warnings)
        : name_(std::move(name)), data_(std::move(data)), warnings_(std::move(warnings)) {}

    const std::string& name() const override { return name_; }
    int size() const override { return data_.markets; }
    std::vector<std::string> warnings() const override { return warnings_; }
    std::string text() const override { return write_instance(data_, name_); }
    std::string encode() const override { return tpp::encode(data_); }

    Score score(std::string_view solution) const override {
        const std::optional<SolutionData> decoded = decode_solution(solution);
        return decoded ? tpp::score(data_, *decoded) : Score{false, 0, not_a_solution};
    }

    /// As in the paper, a gain counts as a fraction of a baseline's cost: here the start's.
    double reward_scale(std::string_view start) const override {
        return std::max(1.0, score(start).objective);
    }

    std::vector<text::FiledSolution> read_solutions(std::string_view bytes,
                                                    const std::string& file) const override {
        return tpp::read_solutions(data_, bytes, file);
    }

    std::vector<std::string> reading_names() const override { return tpp::reading_names(); }

    std::vector<int> tour_of(std::string_view solution) const override {
        return decode_solution(solution).value_or(SolutionData{}).tour;
    }

    std::string write_solution(std::string_view solution) const override {
        const std::optional<SolutionData> decoded = decode_solution(solution);
        if (!decoded) throw InputError(not_a_solution);
        return tpp::write_solution(*decoded);
    }

    std::string plot(std::string_view solution) const override {
        if (!score(solution).feasible) return {};
        return tpp::plot(data_, *decode_solution(solution), name_);
    }

private:
    std::string name_;
    Data data_;
    std::vector<std::string> warnings_;
};

ProblemSpec make_spec() {
    const std::string parameters = "const Tour& tour, const Plan& plan, FastEnv& env";
    ProblemSpec spec;
    spec.name = "tpp";
    spec.title = "Traveling Purchaser Problem";
    spec.extension = ".tpp";
    spec.maximise = false;
    spec.components = {{"tour", "tour_operator", "Tour", parameters},
                       {"purchase", "purchase_operator", "Plan", parameters}};
    spec.header = resource_dir() / "include/coevo/tpp.hpp";
    spec.scope = "coevo::tpp";
    spec.tiny_size = 4;
    spec.training_sizes = {100, 200, 150};
    spec.work_per_size = 150'000;
    load_components(spec);
    return spec;
}

class PurchaserProblem final : public Problem {
public:
    const ProblemSpec& spec() const override { return spec_; }
    bool recognises(std::string_view bytes) const override { return looks_like_instance(bytes); }

    InstancePtr read(std::string_view bytes, const std::string& file) const override {
        std::vector<std::string> warnings;
        Data data = read_instance(bytes, file, warnings);
        return std::make_shared<PurchaserInstance>(std::filesystem::path(file).stem(),
                                                   std::move(data), std::move(warnings));
    }

    InstancePtr generate(const GenerateRequest& request) const override {
        return make_instance(kind_of(request) + '-' + std::to_string(request.size) + '-' +
                                 std::to_string(request.seed) + '-' +
                                 std::to_string(request.index + 1),
                             tpp::generate(request));
    }

private:
    ProblemSpec spec_ = make_spec();
};

}  // namespace

ProblemPtr make_problem() {
    return std::make_shared<PurchaserProblem>();
}

InstancePtr make_instance(std::string name, Data data) {
    return std::make_shared<PurchaserInstance>(std::move(name), std::move(data),
                                               std::vector<std::string>{});
}

}  // namespace coevo::tpp

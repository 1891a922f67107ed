#include "env/user/trial.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "env/user/folder.hpp"

namespace coevo::user {
namespace {

struct Damage {
    std::string solution;
    std::string description;
};

/// What operators return by mistake: a component that is empty, too long or out of range.
std::vector<Damage> damages(const std::string& solution) {
    constexpr const char* digits = "0123456789";
    std::vector<Damage> result;
    for (std::size_t line = 0; line < solution.size(); line = solution.find('\n', line) + 1) {
        const std::size_t colon = solution.find(':', line);
        const std::size_t end = solution.find('\n', line);
        const std::string name = solution.substr(line, colon - line);
        const auto replace = [&](std::size_t from, std::size_t to, const std::string& text,
                                 const std::string& how) {
            result.push_back({solution.substr(0, from) + text + solution.substr(to), name + how});
        };
        replace(colon + 1, end, "[]", " is empty");
        const std::size_t number = solution.find_first_of(digits, colon);
        if (number > end) continue;
        const std::size_t after = solution.find_first_of(",]\n", number);
        for (const std::string value : {"-1", "255", "100000000"})
            replace(number, after, value, " holds " + value);
        replace(number, number, "0, ", " has an element too many");
    }
    return result;
}

class Trial {
public:
    Trial(const ProblemSpec& spec, const Judge& judge) : spec_(spec), judge_(judge) {}

    void generated(int size) {
        occasion_ = "on a generated instance of size " + std::to_string(size);
        const Question question{.verb = Verb::generate, .size = size, .seed = 1};
        const std::string instance = ask(question).text;
        if (ask(question).text != instance) report(Stage::generate, not_repeatable);
        const Answer read = ask({Verb::read, instance, {}, "generated instance"});
        if (read.status == Status::refused)
            report(Stage::generate, "wrote what read_instance refuses (" + read.text + ")");
        solve(instance);
    }

    void sample(const std::filesystem::path& path) {
        occasion_ = "on " + path.string();
        const std::string instance = decode_text(read_file(path), path.string());
        const Answer read = ask({Verb::read, instance, {}, path.string()});
        if (read.status == Status::refused) throw InputError(read.text);
        solve(instance);
    }

    /// A scorer that remembers other instances shows only after it has met them.
    void score_again() {
        occasion_ = "after other solutions were scored";
        for (const auto& [question, objective] : scored_)
            if (ask(question).value != objective)
                report(Stage::score, "varies between calls on the same solution");
    }

private:
    static constexpr const char* not_repeatable =
        "gave two results for one seed (draw all random numbers from its Rng)";

    void solve(const std::string& instance) {
        std::string start;
        for (const std::uint64_t seed : {1U, 2U, 3U}) {
            const Question construct{.verb = Verb::start, .instance = instance, .seed = seed};
            start = ask(construct).text;
            if (ask(construct).text != start) report(Stage::start, not_repeatable);
            const Question question{Verb::score, instance, start};
            const Answer score = ask(question);
            if (score.status == Status::refused)
                report(Stage::start,
                       "returned a solution that is not feasible (" + score.text + ")");
            scored_.emplace_back(question, score.value);
        }
        ask({Verb::plot, instance, start});
        ask({Verb::scale, instance});
        for (const Damage& damage : damages(start)) {
            occasion_ = "on a solution whose " + damage.description +
                        "; operators return such solutions, so check_solution must refuse them";
            ask({Verb::score, instance, damage.solution});
        }
    }

    Answer ask(const Question& question) const {
        Answer answer = judge_(question);
        if (answer.status == Status::mistake) report(answer.stage, answer.text);
        return answer;
    }

    /// The line on which `function` is first named in code, or else the main header.
    std::string place(const std::string& function) const {
        std::vector<ProblemFile> files = problem_files(spec_.folder);
        std::ranges::stable_partition(
            files, [&](const ProblemFile& file) { return file.path == spec_.header.filename(); });
        for (const ProblemFile& file : files) {
            if (!is_header(file.path)) continue;
            std::istringstream header(file.bytes);
            int number = 1;
            for (std::string line; std::getline(header, line); ++number)
                if (line.find(function + "(") < line.find("//"))
                    return (spec_.folder / file.path).string() + ":" + std::to_string(number);
        }
        return spec_.header.string();
    }

    [[noreturn]] void report(Stage stage, const std::string& cause) const {
        const std::string function = function_name(stage);
        throw InputError(place(function) + ": " + function + " " + printable(cause) + " " +
                         occasion_);
    }

    const ProblemSpec& spec_;
    const Judge& judge_;
    std::string occasion_;
    std::vector<std::pair<Question, double>> scored_;
};

}  // namespace

void try_out(const Manifest& manifest, const Judge& judge) {
    const ProblemSpec& spec = manifest.spec;
    Trial trial(spec, judge);
    if (manifest.samples.empty()) {
        const auto [least, most] = std::ranges::minmax(spec.training_sizes);
        for (const int size : std::set{spec.tiny_size, least, most}) trial.generated(size);
    }
    for (const std::filesystem::path& sample : manifest.samples) trial.sample(sample);
    trial.score_again();
}

}  // namespace coevo::user

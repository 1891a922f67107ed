#include "env/user/problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <coevo/runtime.hpp>
#include <mutex>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace coevo::user {
namespace {

std::string objection(const Answer& answer) {
    if (answer.status == Status::refused) return answer.text;
    return "the problem's " + function_name(answer.stage) + " " + answer.text;
}

Answer insist(const Judge& judge, const Question& question) {
    Answer answer = judge(question);
    if (answer.status == Status::refused) throw InputError(answer.text);
    if (answer.status == Status::mistake)
        throw InputError(question.file + ": " + objection(answer));
    return answer;
}

/// The text of an instance is also its encoding: the judge and the driver each read it.
class UserInstance final : public Instance {
public:
    UserInstance(Judge judge, std::string text, const std::string& file,
                 std::vector<std::string> warnings = {})
        : judge_(std::move(judge)),
          text_(std::move(text)),
          name_(std::filesystem::path(file).stem().string()),
          warnings_(std::move(warnings)) {
        const double size = insist(judge_, {Verb::read, text_, {}, file}).value;
        size_ = static_cast<int>(std::clamp(size, 1.0, 1e9));
    }

    const std::string& name() const override { return name_; }
    int size() const override { return size_; }
    std::vector<std::string> warnings() const override { return warnings_; }
    std::string text() const override { return text_; }
    std::string encode() const override { return text_; }

    Score score(std::string_view solution) const override {
        const Answer answer = judge_({Verb::score, text_, std::string(solution), name_});
        if (answer.status != Status::done) return {false, 0, printable(objection(answer))};
        return {true, answer.value, {}};
    }

    double reward_scale(std::string_view start) const override {
        if (const double own = insist(judge_, {Verb::scale, text_, {}, name_}).value; own > 0)
            return own;
        const double magnitude = std::abs(score(start).objective);
        return magnitude > 1e-12 ? magnitude : size_;
    }

    Solution read_solution(std::string_view bytes, const std::string& file) const override {
        return insist(judge_, {Verb::reformat, {}, decode_text(bytes, file), file}).text;
    }

    std::string write_solution(std::string_view solution) const override {
        return insist(judge_, {Verb::reformat, {}, std::string(solution), "solution"}).text;
    }

    std::string plot(std::string_view solution) const override {
        const Answer answer = judge_({Verb::plot, text_, std::string(solution), name_});
        return answer.status == Status::done ? answer.text : std::string();
    }

private:
    Judge judge_;
    std::string text_;
    std::string name_;
    std::vector<std::string> warnings_;
    int size_ = 1;
};

class UserProblem final : public Problem {
public:
    UserProblem(ProblemSpec spec, Judge judge, const std::vector<std::filesystem::path>& samples)
        : spec_(std::move(spec)), judge_(std::move(judge)) {
        for (const std::filesystem::path& path : samples)
            samples_.push_back(std::make_shared<UserInstance>(
                judge_, decode_text(read_file(path), path.string()), path.string(),
                std::vector<std::string>{"the problem has no generator, so its sample " +
                                         path.filename().string() +
                                         " stands in; name instance files with --train"}));
    }

    const ProblemSpec& spec() const override { return spec_; }

    bool recognises(std::string_view bytes) const override {
        try {
            return read(bytes, "instance") != nullptr;
        } catch (const InputError&) {
            return false;
        }
    }

    InstancePtr read(std::string_view bytes, const std::string& file) const override {
        return std::make_shared<UserInstance>(judge_, decode_text(bytes, file), file);
    }

    InstancePtr generate(const GenerateRequest& request) const override {
        if (!request.kind.empty() && request.kind != "paper")
            throw InputError(spec_.name + " has no kinds of instance, so not " + request.kind);
        if (request.size < 1) throw InputError("the size of an instance must be at least 1");
        if (!samples_.empty())
            return std::ranges::min(samples_, {}, [&](const InstancePtr& sample) {
                return std::abs(sample->size() - request.size);
            });

        const std::string file = spec_.name + "-n" + std::to_string(request.size) + "-s" +
                                 std::to_string(request.seed) + "-" +
                                 std::to_string(request.index) + spec_.extension;
        std::uint64_t seed = Rng(request.seed)();
        for (const int part : {request.size, request.index})
            seed = Rng(seed + static_cast<std::uint64_t>(part))();
        const Question question{Verb::generate, {}, {}, file, request.size, seed};
        return std::make_shared<UserInstance>(judge_, insist(judge_, question).text, file);
    }

private:
    ProblemSpec spec_;
    Judge judge_;
    std::vector<InstancePtr> samples_;
};

}  // namespace

Judge direct_judge(JudgeEntry entry) {
    return [entry, mutex = std::make_shared<std::mutex>()](const Question& question) {
        const std::lock_guard lock(*mutex);
        Answer answer;
        entry(question, answer);
        return answer;
    };
}

std::string function_name(Stage stage) {
    constexpr std::array names{"generate_instance", "read_instance",  "start_solution",
                               "check_solution",    "score_solution", "plot_solution",
                               "reward_scale"};
    return names.at(static_cast<std::size_t>(stage));
}

ProblemPtr make_problem(ProblemSpec spec, Judge judge,
                        const std::vector<std::filesystem::path>& samples) {
    return std::make_shared<UserProblem>(std::move(spec), std::move(judge), samples);
}

}  // namespace coevo::user

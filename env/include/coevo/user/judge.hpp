#pragma once

// The trusted side of a user's problem. It is compiled on its own and never linked to an operator.

#include <cmath>
#include <coevo/user/notation.hpp>
#include <coevo/user/question.hpp>
#include <sstream>

namespace coevo::user {

inline void conclude(Answer& answer, Status status, std::string text) {
    answer.status = status;
    answer.text = std::move(text);
}

/// Scores twice, since selection means nothing when equal solutions get different scores.
template <class Binding>
void judge_solution(const typename Binding::Instance& instance,
                    const typename Binding::Solution& solution, Answer& answer) {
    answer.stage = Stage::check;
    const std::string reason = Binding::check(instance, solution);
    if (reason.empty() != Binding::check(instance, solution).empty())
        return conclude(answer, Status::mistake, "varies between calls on the same solution");
    if (!reason.empty()) return conclude(answer, Status::refused, reason);

    answer.stage = Stage::score;
    answer.value = Binding::score(instance, solution);
    if (!std::isfinite(answer.value))
        return conclude(answer, Status::mistake,
                        std::isnan(answer.value) ? "returned NaN" : "returned infinity");
    if (Binding::score(instance, solution) != answer.value)
        conclude(answer, Status::mistake, "varies between calls on the same solution");
}

template <class Binding>
void answer_question(const Question& question, Answer& answer) {
    Rng rng(question.seed);
    std::ostringstream out;
    out.precision(15);
    if (question.verb == Verb::generate) {
        answer.stage = Stage::generate;
        Binding::generate(question.size, rng, out);
        answer.text = out.str();
        return;
    }
    if (question.verb == Verb::reformat) {
        answer.text =
            solution_text<Binding>(parse_solution<Binding>(question.solution, question.file));
        return;
    }

    answer.stage = Stage::read;
    const auto instance = parse_instance<Binding>(question.instance, question.file);
    if (question.verb == Verb::read) {
        answer.value = static_cast<double>(instance.size());
    } else if (question.verb == Verb::scale) {
        answer.stage = Stage::scale;
        if constexpr (requires { static_cast<double>(reward_scale(instance)); }) {
            answer.value = static_cast<double>(reward_scale(instance));
            if (!(answer.value > 0 && std::isfinite(answer.value)))
                conclude(answer, Status::mistake, "did not return a positive, finite number");
        }
    } else if (question.verb == Verb::start) {
        answer.stage = Stage::start;
        answer.text = solution_text<Binding>(Binding::start(instance, rng));
    } else {
        const auto solution = parse_solution<Binding>(question.solution, "solution");
        judge_solution<Binding>(instance, solution, answer);
        if (question.verb != Verb::plot || answer.status != Status::done) return;
        answer.stage = Stage::plot;
        if constexpr (requires { plot_solution(instance, solution, out); })
            plot_solution(instance, solution, out);
        answer.text = out.str();
    }
}

template <class Binding>
void judge(const Question& question, Answer& answer) {
    try {
        answer_question<Binding>(question, answer);
    } catch (const ReadError& error) {
        conclude(answer, Status::refused, error.what());
    } catch (const std::exception& error) {
        conclude(answer, Status::mistake, std::string("threw an exception: ") + error.what());
    } catch (...) {
        conclude(answer, Status::mistake, "threw an exception");
    }
}

}  // namespace coevo::user

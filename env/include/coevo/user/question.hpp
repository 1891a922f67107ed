#pragma once

#include <cstdint>
#include <string>

// How the trusted side of a user's problem, its judge, is spoken to.
namespace coevo::user {

enum class Verb {
    generate,  ///< `size`, `seed` -> the instance in `text`.
    read,      ///< `instance`, `file` -> its size in `value`.
    start,     ///< `instance`, `seed` -> a solution in `text`.
    reformat,  ///< `solution`, `file` -> its standard form in `text`.
    score,     ///< `instance`, `solution` -> the objective in `value`.
    plot,      ///< `instance`, `solution` -> SVG in `text`; empty without plot_solution.
    scale,     ///< `instance` -> its reward scale in `value`; 0 without reward_scale.
};

struct Question {
    Verb verb = Verb::read;
    std::string instance;
    std::string solution;
    std::string file;
    int size = 0;
    std::uint64_t seed = 0;
};

/// The function of the user's header that is running, or ran last.
enum class Stage { generate, read, start, check, score, plot, scale };

enum class Status {
    done,
    refused,  ///< The file is bad or the solution is infeasible; `text` says why.
    mistake,  ///< The problem's own code failed; `text` goes on from the function's name.
};

struct Answer {
    Status status = Status::done;
    volatile Stage stage = Stage::read;  ///< A signal handler reads it.
    std::string text;
    double value = 0;
};

using JudgeEntry = void (*)(const Question& question, Answer& answer);

}  // namespace coevo::user

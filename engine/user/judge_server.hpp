#pragma once

#include <coevo/user/question.hpp>
#include <string>
#include <tuple>

// The far side of JudgePool. A forked process links the judge and forks one server for each socket
// that it is handed. A server answers every question in a new confined child, so that no solution,
// however it trips the problem's code, leaves anything behind for the next.
namespace coevo::engine {

struct SentQuestion : user::Question {
    auto fields() { return std::tie(verb, instance, solution, file, size, seed); }
};

struct SentAnswer {
    user::Status status = user::Status::done;
    user::Stage stage = user::Stage::read;
    std::string text;
    double value = 0;

    auto fields() { return std::tie(status, stage, text, value); }
};

/// The life of the forked process. It ends once `control` and all servers' sockets are closed.
[[noreturn]] void provide_judges(int control, const std::string& object) noexcept;

/// Has the process behind `control` serve questions on `socket`. False when it is gone.
bool request_judge(int control, int socket);

}  // namespace coevo::engine

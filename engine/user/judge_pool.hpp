#pragma once

#include <coevo/user/question.hpp>
#include <string>

#include "engine/worker_pool.hpp"

namespace coevo::engine {

/// Runs the trusted side of a user's problem in workers of its own, which never hold an operator.
class JudgePool {
public:
    /// `object` is the compiled judge_source().
    JudgePool(std::string object, StopToken stop);

    /// Thread-safe. A crash of the problem's code is an answer, with Status::mistake.
    user::Answer ask(const user::Question& question);

private:
    const std::string object_;
    const StopToken stop_;
    WorkerPool workers_;
};

}  // namespace coevo::engine

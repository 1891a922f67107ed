#pragma once

#include <sys/types.h>

#include <coevo/user/question.hpp>
#include <condition_variable>
#include <mutex>
#include <string>
#include <vector>

#include "sandbox/descriptor.hpp"

namespace coevo::engine {

/// Runs the trusted side of a user's problem in processes that never hold an operator.
class JudgePool {
public:
    /// `object` is the compiled judge_source(). This forks, so call it before starting threads.
    explicit JudgePool(const std::string& object);
    ~JudgePool();
    JudgePool(const JudgePool&) = delete;
    JudgePool& operator=(const JudgePool&) = delete;

    /// Thread-safe. A crash of the problem's code is an answer, with Status::mistake.
    user::Answer ask(const user::Question& question);

private:
    sandbox::Descriptor take_server();
    /// A server that failed is given back as an empty descriptor.
    void give_back(sandbox::Descriptor server);

    sandbox::Descriptor control_;
    pid_t provider_ = 0;
    std::mutex mutex_;
    std::condition_variable vacated_;
    int vacancies_;
    std::vector<sandbox::Descriptor> idle_;
};

}  // namespace coevo::engine

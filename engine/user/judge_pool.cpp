#include "engine/user/judge_pool.hpp"

#include "base/codec.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/user/judge.hpp"

namespace coevo::engine {

JudgePool::JudgePool(std::string object, StopToken stop)
    : object_(std::move(object)),
      stop_(std::move(stop)),
      workers_(default_jobs(), "/proc/self/exe", WorkerPool::Start::on_demand) {}

user::Answer JudgePool::ask(const user::Question& question) {
    const std::string request = codec::encode(JudgeRequest{question, object_});
    const WorkerPool::Lease worker = workers_.lease();
    // A stop ends only a long wait, since an interrupted search still has a solution to score.
    const Stopwatch waited;
    const auto check = [&] {
        if (waited.seconds() > 2) stop_.throw_if_requested();
        return false;
    };
    std::string reply;
    retry(stop_, [&] { reply = worker->ask_once(Kind::judge, request, check); });
    auto answer = codec::decode<JudgeReply>(reply);
    return {answer.status, answer.stage, std::move(answer.text), answer.value};
}

}  // namespace coevo::engine

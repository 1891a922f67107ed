#include "llm/replay.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "core/method/orders.hpp"
#include "core/run_record.hpp"
#include "core/store/build.hpp"
#include "llm/reply.hpp"

namespace coevo::llm {
namespace {

class StandIn : public Writer {
public:
    StandIn(std::shared_ptr<const RunRecord> run, std::size_t index, ProblemSpec problem)
        : run_(std::move(run)), index_(index), problem_(std::move(problem)) {}

    std::string name() const override { return run_->info().writers.at(index_); }
    bool is_model() const override { return run_->info().writer_is_model.at(index_); }

    Reply ask(const WriteRequest& request) override {
        const std::optional<StoredReply> stored = run_->reply(request.id);
        if (!stored) fail(request, "has no reply to");
        const std::optional<AttemptRecord> attempt = run_->find_attempt(request.id);
        const bool same_request =
            stored->request.empty() || stored->request == request_digest(request);
        if (stored->writer != name() || !same_request ||
            (attempt && (attempt->action != action_name(request.action) ||
                         attempt->components != request.components)))
            fail(request, "asked for something else in");
        return stored->reply;
    }

    std::variant<Draft, Rejection> interpret(const WriteRequest& request,
                                             const Reply& reply) const override {
        return is_model() ? read_reply(problem_, request, reply)
                          : read_formatted_draft(request, reply);
    }

private:
    [[noreturn]] void fail(const WriteRequest& request, std::string_view cause) const {
        const std::string other_build = other_build_notice(run_->info());
        const std::string needs = fmt::format("the settings of {}, with no more generations",
                                              (run_->folder() / "config.toml").string());
        throw OutsideError(
            fmt::format("replay: {} {} request {}{}; a replay needs {}{}", run_->folder().string(),
                        cause, request.id, other_build.empty() ? "" : ": " + other_build,
                        other_build.empty() ? "" : "the build that made the run, and ", needs));
    }

    std::shared_ptr<const RunRecord> run_;
    std::size_t index_;
    ProblemSpec problem_;
};

}  // namespace

std::vector<std::unique_ptr<Writer>> make_replay(const std::filesystem::path& folder,
                                                 const ProblemSpec& problem) {
    const auto run = std::make_shared<const RunRecord>(folder);
    if (run->info().problem != problem.name)
        throw InputError(fmt::format("{} is a run of {}, so it cannot be replayed for {}",
                                     folder.string(), run->info().problem, problem.name));
    std::vector<std::unique_ptr<Writer>> writers;
    for (std::size_t i = 0; i < run->info().writers.size(); ++i)
        writers.push_back(std::make_unique<StandIn>(run, i, problem));
    return writers;
}

}  // namespace coevo::llm

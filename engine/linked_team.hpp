#pragma once

#include <functional>
#include <vector>

#include "engine/link_cache.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"

namespace coevo::engine {

/// A request's operators and trajectory loop, linked into the child that is about to be confined.
class LinkedTeam {
public:
    /// Runs none of their code. A process can hold one team, whose addresses are fixed.
    /// `request` must outlive this.
    LinkedTeam(const RunRequest& request, const LinkCache& links);

    /// The request as the trajectory loop takes it.
    TrajectoryCall call() const;
    /// Of a symbol that an operator's object exports.
    void* address_of(int component, const std::string& symbol) const;
    /// Only once confined: this runs initialisers and operators, in a SearchMemory.
    void run(const TrajectoryCall& call, TrajectoryHost& host) const;

private:
    const RunRequest& request_;
    std::vector<std::shared_ptr<const jit::LinkedObject>> objects_;
    std::vector<void*> operators_;
    TrajectoryEntry entry_ = nullptr;
};

/// Keeps a confined trajectory's state in a Record.
class RecordingHost : public TrajectoryHost {
public:
    explicit RecordingHost(Record& record);

    /// Calls `body` and turns an exception from it into a complaint that ends the child.
    void guard(const std::function<void()>& body);

    const Record& record() const { return record_; }

    TrajectoryCounters& counters() override { return record_.counters(); }
    void improved(std::string_view solution, double objective) override;
    void infeasible(int component, std::string_view reason) override;
    void call_began(int component) override;
    void call_ended() override;
    bool cancelled() override { return record_.cancelled(); }
    void abort(bool overrun, std::string_view reason) override;

private:
    [[noreturn]] void give_up(Complaint complaint, std::string_view text);

    Record& record_;
    std::int64_t calls_ = 0;
    int call_weight_ = 0;  ///< For how many calls the running one is timed.
    double call_began_ = 0;
};

/// In a worker: forks a child that links the request's team, calls `prepare`, is confined and
/// calls `body` under the host's guard.
using TeamStep = std::function<void(const LinkedTeam&)>;
RunReply run_in_child(const RunRequest& request, LinkCache& links, RecordingHost& host,
                      const TeamStep& body, const TeamStep& prepare = {});

}  // namespace coevo::engine

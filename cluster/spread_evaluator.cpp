#include "cluster/spread_evaluator.hpp"

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <deque>

#include "cluster/exchange.hpp"
#include "cluster/profile.hpp"
#include "cluster/shared_objects.hpp"

namespace coevo::cluster {
namespace {

/// A profile shows what a run would ask of a larger cluster if it claims that cluster's slots.
int claimed_slots() {
    const char* text = std::getenv("COEVO_JIT_CLUSTER_PROFILE_SLOTS");
    return text ? static_cast<int>(std::clamp(std::strtol(text, nullptr, 10), 0L, 4096L)) : 0;
}

/// Rank 0's record of the instances that a rank holds. New ones replace the oldest.
class HeldInstances {
public:
    SentInstance place(const InstancePtr& instance, const std::string& extension) {
        const auto held = std::ranges::find(instances_, instance);
        if (held != instances_.end()) return {static_cast<int>(held - instances_.begin())};
        const std::size_t place = placed_++ % instances_.size();
        instances_[place] = instance;
        return {static_cast<int>(place), instance->name() + extension, instance->text()};
    }

private:
    std::array<InstancePtr, 256> instances_;
    std::size_t placed_ = 0;
};

struct Rank {
    std::string cpu;
    /// Held from deciding what a request must bring until it is sent, which keeps them in sequence.
    std::mutex sending;
    HeldInstances instances;
};

/// The ranks of the free slots, in the order in which they came free.
class FreeSlots {
public:
    void add(int rank) {
        const std::lock_guard lock(mutex_);
        ranks_.push_back(rank);
        freed_.notify_one();
    }

    int take() {
        std::unique_lock lock(mutex_);
        freed_.wait(lock, [&] { return !ranks_.empty(); });
        const int rank = ranks_.front();
        ranks_.pop_front();
        return rank;
    }

private:
    std::mutex mutex_;
    std::condition_variable freed_;
    std::deque<int> ranks_;
};

class SpreadEvaluator final : public Evaluator {
public:
    SpreadEvaluator(Link& link, const ProblemPtr& problem, int jobs, bool no_tools,
                    const StopToken& stop)
        : problem_(problem),
          local_(problem, jobs > 0 ? jobs : link.cpus(), no_tools),
          exchange_(link),
          ranks_(static_cast<std::size_t>(link.ranks())) {
        std::vector<int> slots = set_up_ranks(jobs, no_tools, stop);
        if (const char* file = std::getenv(profile_variable)) {
            profile_.emplace(file);
            slots[0] = 0;  // So that all that rank 0 spends is the cost of handing out work.
        }
        // A small batch is spread over many ranks, and reaches rank 0 last.
        for (int round = 0, rounds = std::ranges::max(slots); round < rounds; ++round) {
            for (int rank = link.ranks() - 1; rank >= 0; --rank) {
                if (round >= slots[rank]) continue;
                free_.add(rank);
                ++slots_;
            }
        }
    }

    int slots() const override { return profile_ ? std::max(slots_, claimed_slots()) : slots_; }

    Verdict validate(const Candidate& candidate) override {
        const int component = candidate.component;
        const std::string& source = candidate.source;
        Call call(*this, "validate", candidate.stop);
        Response response = perform(call, {.work = Request::Work::validate,
                                           .operators = {{component, source}},
                                           .values = {candidate.values},
                                           .origin = candidate.origin});
        if (!response.object.empty())
            objects_.add(key(call.rank, {component, source}), call.rank,
                         std::move(response.object));
        return verdict_of(response);
    }

    TrajectoryResult run(const TrajectoryTask& task) override {
        Call call(*this, "run", task.stop);
        Request request{.work = Request::Work::run,
                        .start = task.start,
                        .seed = task.seed,
                        .budget = task.budget,
                        .switches = task.switches,
                        .values = task.values};
        for (const std::string& source : task.team) {
            const SentOperator sent{static_cast<int>(request.operators.size()), source};
            objects_.stock(key(call.rank, sent), call.rank, [&] {
                return perform(call, {.work = Request::Work::compile, .operators = {sent}}).object;
            });
            request.operators.push_back(sent);
        }
        return result_of(perform(call, std::move(request), task.instance));
    }

    /// These are few, so rank 0 runs them itself.
    TeamProfile profile(const TrajectoryTask& task) override { return local_.profile(task); }

private:
    /// Holds a slot for one call of the evaluator.
    struct Call {
        Call(SpreadEvaluator& evaluator, const char* name, const StopToken& token)
            : owner(evaluator), kind(name), stop(token) {
            if (owner.profile_) number = owner.profile_->open_call();
            rank = owner.free_.take();
        }
        ~Call() {
            owner.free_.add(rank);
            if (owner.profile_) owner.profile_->close_call(number, kind, seconds);
        }
        Call(const Call&) = delete;
        Call& operator=(const Call&) = delete;

        SpreadEvaluator& owner;
        const char* kind;
        const StopToken& stop;
        int number = 0;
        int rank = 0;
        double seconds = 0;
    };

    /// Returns each rank's number of slots.
    std::vector<int> set_up_ranks(int jobs, bool no_tools, const StopToken& stop) {
        const ProblemSpec& spec = problem_->spec();
        Request request{.work = Request::Work::set_up, .setup = {spec.name, {}, jobs, no_tools}};
        if (!spec.folder.empty()) request.setup.files = user::problem_files(spec.folder);
        std::vector<Exchange::Pending> awaited;
        for (int rank = 1; rank < std::ssize(ranks_); ++rank)
            awaited.push_back(exchange_.place(rank, request));

        ranks_[0].cpu = cpu_identity();
        std::vector<int> slots{local_.slots()};
        for (int rank = 1; rank < std::ssize(ranks_); ++rank) {
            const Response response = exchange_.await(std::move(awaited[rank - 1]), stop);
            ranks_[rank].cpu = response.cpu;
            slots.push_back(response.slots);
        }
        return slots;
    }

    SharedObjects::Key key(int rank, const SentOperator& sent) const {
        return {ranks_[rank].cpu, sent.component, sent.source};
    }

    Response perform(Call& call, Request request, const InstancePtr& instance = nullptr) {
        call.stop.throw_if_requested();
        Rank& rank = ranks_[call.rank];
        std::unique_lock lock(rank.sending);
        if (request.work == Request::Work::run)
            for (SentOperator& sent : request.operators)
                sent.object = objects_.issue(key(call.rank, sent), call.rank);
        if (call.rank == 0) {
            adopt_objects(local_, request);
            lock.unlock();
            return carry_out(local_, request, instance, call.stop);
        }
        if (instance) request.instance = rank.instances.place(instance, problem_->spec().extension);
        Exchange::Pending awaited = exchange_.place(call.rank, std::move(request));
        lock.unlock();
        Response response = exchange_.await(std::move(awaited), call.stop);
        call.seconds += response.seconds;
        return response;
    }

    const ProblemPtr problem_;
    engine::LocalEvaluator local_;
    Exchange exchange_;
    std::vector<Rank> ranks_;
    SharedObjects objects_;
    FreeSlots free_;
    int slots_ = 0;
    std::optional<Profile> profile_;
};

}  // namespace

std::unique_ptr<Evaluator> spread_evaluator(Link& link, const ProblemPtr& problem, int jobs,
                                            bool no_tools, const StopToken& stop) {
    return std::make_unique<SpreadEvaluator>(link, problem, jobs, no_tools, stop);
}

}  // namespace coevo::cluster

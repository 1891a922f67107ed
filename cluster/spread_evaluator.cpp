#include "cluster/spread_evaluator.hpp"

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <deque>

#include "base/interrupt.hpp"
#include "cluster/exchange.hpp"
#include "cluster/object_depot.hpp"
#include "cluster/profile.hpp"

namespace coevo::cluster {
namespace {

/// A profile shows what a run would ask of a larger cluster if it claims that cluster's slots.
int claimed_slots() {
    const char* text = std::getenv("COEVO_JIT_CLUSTER_PROFILE_SLOTS");
    return text ? static_cast<int>(std::clamp(std::strtol(text, nullptr, 10), 0L, 4096L)) : 0;
}

/// Rank 0's record of the instances that a rank holds. New ones replace the oldest.
class Shelves {
public:
    SentInstance place(const InstancePtr& instance, const std::string& extension) {
        const auto held = std::ranges::find(instances_, instance);
        if (held != instances_.end()) return {static_cast<int>(held - instances_.begin())};
        const std::size_t shelf = placed_++ % instances_.size();
        instances_[shelf] = instance;
        return {static_cast<int>(shelf), instance->name() + extension, instance->text()};
    }

private:
    std::array<InstancePtr, 256> instances_;
    std::size_t placed_ = 0;
};

struct Rank {
    std::string cpu;
    /// Held from deciding what an order must bring until it is sent, which keeps them in sequence.
    std::mutex sending;
    Shelves shelves;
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
    SpreadEvaluator(Link& link, const ProblemPtr& problem, int jobs, bool no_tools)
        : problem_(problem),
          local_(problem, jobs > 0 ? jobs : link.cpus(), no_tools),
          exchange_(link),
          ranks_(static_cast<std::size_t>(link.ranks())) {
        std::vector<int> slots = set_up_ranks(jobs, no_tools);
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
        Call call(*this, "validate");
        Delivery delivery = perform(call, {.work = Order::Work::validate,
                                           .operators = {{component, source}},
                                           .values = {candidate.values},
                                           .origin = candidate.origin});
        if (!delivery.object.empty())
            objects_.add(key(call.rank, {component, source}), call.rank,
                         std::move(delivery.object));
        return verdict_of(delivery);
    }

    TrajectoryResult run(const TrajectoryTask& task) override {
        Call call(*this, "run");
        Order order{.work = Order::Work::run,
                    .start = task.start,
                    .seed = task.seed,
                    .budget = task.budget,
                    .switches = task.switches,
                    .values = task.values};
        for (const std::string& source : task.team) {
            const SentOperator sent{static_cast<int>(order.operators.size()), source};
            objects_.stock(key(call.rank, sent), call.rank, [&] {
                return perform(call, {.work = Order::Work::compile, .operators = {sent}}).object;
            });
            order.operators.push_back(sent);
        }
        return result_of(perform(call, std::move(order), task.instance));
    }

private:
    /// Holds a slot for one call of the evaluator.
    struct Call {
        Call(SpreadEvaluator& evaluator, const char* name) : owner(evaluator), kind(name) {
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
        int number = 0;
        int rank = 0;
        double seconds = 0;
    };

    /// Returns each rank's number of slots.
    std::vector<int> set_up_ranks(int jobs, bool no_tools) {
        const ProblemSpec& spec = problem_->spec();
        Order order{.work = Order::Work::set_up, .setup = {spec.name, {}, jobs, no_tools}};
        if (!spec.folder.empty()) order.setup.files = user::problem_files(spec.folder);
        std::vector<std::future<Delivery>> awaited;
        for (int rank = 1; rank < std::ssize(ranks_); ++rank)
            awaited.push_back(exchange_.place(rank, order));

        ranks_[0].cpu = cpu_identity();
        std::vector<int> slots{local_.slots()};
        for (int rank = 1; rank < std::ssize(ranks_); ++rank) {
            const Delivery delivery = awaited[rank - 1].get();
            rethrow_failure(delivery, rank);
            ranks_[rank].cpu = delivery.cpu;
            slots.push_back(delivery.slots);
        }
        return slots;
    }

    ObjectDepot::Key key(int rank, const SentOperator& sent) const {
        return {ranks_[rank].cpu, sent.component, sent.source};
    }

    Delivery perform(Call& call, Order order, const InstancePtr& instance = nullptr) {
        throw_if_interrupted();
        Rank& rank = ranks_[call.rank];
        std::unique_lock lock(rank.sending);
        if (order.work == Order::Work::run)
            for (SentOperator& sent : order.operators)
                sent.object = objects_.issue(key(call.rank, sent), call.rank);
        if (call.rank == 0) {
            adopt_objects(local_, order);
            lock.unlock();
            return carry_out(local_, order, instance);
        }
        if (instance) order.instance = rank.shelves.place(instance, problem_->spec().extension);
        std::future<Delivery> awaited = exchange_.place(call.rank, std::move(order));
        lock.unlock();
        Delivery delivery = awaited.get();
        rethrow_failure(delivery, call.rank);
        call.seconds += delivery.seconds;
        return delivery;
    }

    const ProblemPtr problem_;
    engine::LocalEvaluator local_;
    Exchange exchange_;
    std::vector<Rank> ranks_;
    ObjectDepot objects_;
    FreeSlots free_;
    int slots_ = 0;
    std::optional<Profile> profile_;
};

}  // namespace

std::unique_ptr<Evaluator> spread_evaluator(Link& link, const ProblemPtr& problem, int jobs,
                                            bool no_tools) {
    return std::make_unique<SpreadEvaluator>(link, problem, jobs, no_tools);
}

}  // namespace coevo::cluster

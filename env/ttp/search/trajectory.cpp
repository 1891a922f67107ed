#include "env/ttp/search/trajectory.hpp"

#include <cmath>
#include <stdexcept>

#include "env/ttp/search/block_search.hpp"
#include "env/ttp/search/context.hpp"
#include "env/ttp/search/item_search.hpp"
#include "env/ttp/search/repacking.hpp"
#include "env/ttp/search/route_search.hpp"
#include "env/turns.hpp"

namespace coevo::ttp {
namespace {

using namespace detail;

using RouteOperator = Tour (*)(const Tour&, const Packing&, FastEnv&);
using PackOperator = Packing (*)(const Tour&, const Packing&, FastEnv&);

constexpr int route = 0;
constexpr double start_tour_share = 0.15;
constexpr double start_packing_share = 0.5;
/// A badly packed tour is worthless, so the packing gets this many passes whatever the budget.
constexpr std::int64_t least_start_passes = 60;
constexpr std::int64_t start_kicks_per_city = 5;

/// Covers a few dozen passes over the instance, its neighbour lists and a greedy tour.
std::int64_t grace_for(const Data& data) {
    return 1'000'000 + std::int64_t{6000} * data.num_cities() +
           std::int64_t{1000} * data.num_items();
}

/// A chained Lin-Kernighan tour, packed in its better direction.
Candidate construct_start(Context& context, Pacer& pacer) {
    const Model& model = context.model;
    pacer.begin_share(start_tour_share);
    const Tour tour = context.chained_lk({}, start_kicks_per_city * model.n);
    pacer.begin_share(start_packing_share,
                      least_start_passes * model.pass_work(5 * model.n + model.m));
    Search search(model, context.env.rng, tour, Packing(model.m));
    restart(search, tour);
    return {search.state.tour(), search.state.packing()};
}

Candidate read_start(const Model& model, std::string_view bytes) {
    const std::optional<Candidate> start = decode_solution(bytes);
    if (!start) throw std::invalid_argument("the start is not an encoded TTP solution");
    model.require_solution("the start", start->tour, start->packing);
    return *start;
}

class ThiefIncumbent final : public Incumbent {
public:
    ThiefIncumbent(Pacer& pacer, Context& context, const Candidate& start)
        : pacer_(pacer),
          context_(context),
          model_(context.model),
          current_(model_, context.env.rng, start.tour, start.packing) {}

    double merit() const override { return objective(); }
    Rng& rng() override { return context_.env.rng; }

    void propose(int component, void* function) override {
        context_.to_beat = objective();
        context_.current_packing = current_.state.packing();
        const Candidate given{current_.state.tour(), current_.state.packing()};
        charge(100 + model_.n / 4 + model_.m / 8);
        FastEnv& env = context_.env;
        if (component == route)
            proposal_.tour =
                reinterpret_cast<RouteOperator>(function)(given.tour, given.packing, env);
        else
            proposal_.packing =
                reinterpret_cast<PackOperator>(function)(given.tour, given.packing, env);
    }

    void judge_proposal(int component) override {
        if (component == route)
            judge_tour(proposal_.tour);
        else
            judge_packing(proposal_.packing);
    }

    void try_suggestions() override {
        SharedInfo& shared = context_.env.shared;
        if (context_.suggestion) consider(context_.suggestion->tour, context_.suggestion->packing);
        for (const int city : shared.visit_later) follow_hint(city, true);
        for (const int city : shared.visit_earlier) follow_hint(city, false);
        forget_suggestions();
    }

    void forget_shared() override {
        forget_suggestions();
        SharedInfo& shared = context_.env.shared;
        shared.remaining_distance.clear();
        shared.city_burden.clear();
        shared.item_value.clear();
        shared.focus_cities.clear();
        shared.critical_items.clear();
    }

    /// The better of the two also takes what gains from the other's tour, so that the two searches'
    /// gains in different places add up.
    void meet(std::string_view solution) override {
        const Candidate other = read_start(model_, solution);
        const Tour own = current_.state.tour();
        consider(other.tour, other.packing);
        if (own == other.tour) return;
        Search child(model_, context_.env.rng, current_.state.tour(), current_.state.packing());
        child.awake.truncate(0);
        if (!recombine(child, child.state.tour() == own ? other.tour : own, 0, 0, model_.n)) return;
        descend(child, {.neighbors = 8, .max_segment = 3, .three_opt = true, .items = true});
        descend_flips(child);
        consider(child.state.tour(), child.state.packing());
    }

    void polish() override { descend_flips(current_); }

    void publish() override {
        charge(200 + model_.n / 2 + model_.m / 8);
        pacer_.host().improved(encode_solution(current_.state.tour(), current_.state.packing()),
                               objective());
    }

private:
    double objective() const { return current_.state.objective(); }

    void judge_tour(const Tour& tour) {
        if (tour == current_.state.tour()) return;
        if (const std::string fault = model_.tour_fault(tour); !fault.empty())
            return pacer_.infeasible(fault);
        consider(tour, context_.complete(tour).packing());
    }

    void judge_packing(const Packing& packing) {
        if (packing == current_.state.packing()) return;
        if (const std::string fault = model_.packing_fault(packing); !fault.empty())
            return pacer_.infeasible(fault);
        if (const double weight = model_.weight_of(packing); weight > model_.capacity)
            return pacer_.infeasible("the packing weighs " + std::to_string(std::llround(weight)) +
                                     ", but the capacity is " +
                                     std::to_string(std::llround(model_.capacity)));
        consider(current_.state.tour(), packing);
    }

    void consider(const Tour& tour, const Packing& packing) {
        if (model_.evaluate(tour, packing) > objective() + current_.state.noise())
            current_.assign(tour, packing);
    }

    void follow_hint(int city, bool later) {
        if (city < 1 || city >= model_.n || share_spent()) return;
        const int at = current_.state.position(city);
        for (const Model::Neighbor& near : model_.near(city, model_.width)) {
            const int there = current_.state.position(near.city);
            for (const int after : {there, there > 0 ? there - 1 : model_.n - 1})
                if ((after > at) == later &&
                    current_.try_route(shift_move(at, at, after, false), 0))
                    return;
        }
    }

    void forget_suggestions() {
        context_.suggestion.reset();
        context_.env.shared.visit_later.clear();
        context_.env.shared.visit_earlier.clear();
    }

    Pacer& pacer_;
    Context& context_;
    const Model& model_;
    Search current_;
    Candidate proposal_;
};

}  // namespace

void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host) {
    const Data data = decode(call.instance);
    Pacer pacer(call, host, grace_for(data));
    Context context(data, call.seed, pacer.budget());
    const Candidate start = call.start.empty() ? construct_start(context, pacer)
                                               : read_start(context.model, call.start);
    ThiefIncumbent incumbent(pacer, context, start);
    take_turns(call, pacer, incumbent);
}

}  // namespace coevo::ttp

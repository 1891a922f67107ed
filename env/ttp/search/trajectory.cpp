#include "env/ttp/search/trajectory.hpp"

#include <cmath>
#include <stdexcept>

#include "env/pacer.hpp"
#include "env/ttp/search/context.hpp"
#include "env/ttp/search/item_search.hpp"
#include "env/ttp/search/repacking.hpp"

namespace coevo::ttp {
namespace {

using namespace detail;

using RouteOperator = Tour (*)(const Tour&, const Packing&, FastEnv&);
using PackOperator = Packing (*)(const Tour&, const Packing&, FastEnv&);

constexpr int route = 0;
constexpr int pack = 1;
constexpr double start_tour_share = 0.15;
constexpr double start_packing_share = 0.5;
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
    pacer.begin_share(start_packing_share);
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

class Trajectory {
public:
    Trajectory(const TrajectoryCall& call, Pacer& pacer, Context& context, const Candidate& start)
        : call_(call),
          pacer_(pacer),
          context_(context),
          model_(context.model),
          current_(model_, context.env.rng, start.tour, start.packing) {}

    void run() {
        report();
        while (pacer_.next_iteration())
            for (const int component : {route, pack})
                if (pacer_.begin_call(component)) take_turn(component);
    }

private:
    double objective() const { return current_.state.objective(); }

    void take_turn(int component) {
        const double before = objective();
        context_.to_beat = before;
        context_.current_packing = current_.state.packing();
        if (component == route)
            propose_tour();
        else
            propose_packing();
        const double proposed = objective();
        if (call_.switches.shared) try_suggestions();
        clear_messages();
        const bool suggested = objective() > proposed;
        const double unpolished = objective();
        if (unpolished > before) {
            descend_flips(current_);
            report();
        }
        const double direct = (suggested ? proposed : objective()) - before;
        pacer_.credit(direct, objective() - before - direct);
    }

    /// Operators get copies, so that not even a const_cast can damage the current solution.
    template <class Operator>
    auto invoke(int component) {
        const Candidate given{current_.state.tour(), current_.state.packing()};
        charge(100 + model_.n / 4 + model_.m / 8);
        const auto function = reinterpret_cast<Operator>(call_.operators[component]);
        auto proposal = function(given.tour, given.packing, context_.env);
        pacer_.end_call();
        return proposal;
    }

    void propose_tour() {
        const Tour tour = invoke<RouteOperator>(route);
        if (tour == current_.state.tour()) return;
        if (const std::string fault = model_.tour_fault(tour); !fault.empty())
            return pacer_.infeasible(fault);
        consider(tour, context_.complete(tour).packing());
    }

    void propose_packing() {
        const Packing packing = invoke<PackOperator>(pack);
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

    void try_suggestions() {
        if (context_.suggestion) consider(context_.suggestion->tour, context_.suggestion->packing);
        for (const int city : context_.env.shared.visit_later) follow_hint(city, true);
        for (const int city : context_.env.shared.visit_earlier) follow_hint(city, false);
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

    void clear_messages() {
        SharedInfo& shared = context_.env.shared;
        context_.suggestion.reset();
        shared.visit_later.clear();
        shared.visit_earlier.clear();
        if (call_.switches.shared) return;
        shared.remaining_distance.clear();
        shared.city_burden.clear();
        shared.item_value.clear();
        shared.focus_cities.clear();
        shared.critical_items.clear();
    }

    void report() {
        charge(200 + model_.n / 2 + model_.m / 8);
        pacer_.host().improved(encode_solution(current_.state.tour(), current_.state.packing()),
                               objective());
    }

    const TrajectoryCall& call_;
    Pacer& pacer_;
    Context& context_;
    const Model& model_;
    Search current_;
};

}  // namespace

void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host) {
    const Data data = decode(call.instance);
    Pacer pacer(call, host, grace_for(data));
    const double budget = call.budget.work > 0 ? static_cast<double>(call.budget.work)
                                               : call.budget.seconds * work_per_second;
    Context context(data, call.seed, budget);
    const Candidate start = call.start.empty() ? construct_start(context, pacer)
                                               : read_start(context.model, call.start);
    // The operators draw the same numbers whether the start was given or constructed.
    context.env.rng = Rng(~call.seed);
    Trajectory(call, pacer, context, start).run();
}

}  // namespace coevo::ttp

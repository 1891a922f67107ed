#include <algorithm>
#include <coevo/ttp.hpp>

#include "env/tsp/neighbors.hpp"
#include "env/ttp/search/context.hpp"
#include "env/ttp/search/repacking.hpp"
#include "env/ttp/search/thresholds.hpp"

namespace coevo::ttp {
namespace {

constexpr int listed_neighbors = 16;

}  // namespace

FastEnv::FastEnv(detail::Context& context)
    : context_(context),
      items_(context.model.items.data()),
      matrix_(context.model.matrix.empty() ? nullptr : context.model.matrix.data()),
      num_cities_(context.model.n),
      num_items_(context.model.m),
      capacity_(context.model.capacity) {
    shared.context_ = &context;
}

double FastEnv::rent() const {
    return context_.model.rent;
}
double FastEnv::min_speed() const {
    return context_.model.min_speed;
}
double FastEnv::max_speed() const {
    return context_.model.max_speed;
}
double FastEnv::budget_per_city() const {
    return context_.budget / 1000 / num_cities_;
}

double FastEnv::threshold(double temperature) {
    charge(2);
    return temperature * detail::log_uniform(rng);
}

const std::vector<int>& FastEnv::items_at(int city) const {
    check_range("the city of env.items_at", city, 0, num_cities_ - 1);
    std::vector<std::vector<int>>& lists = context_.items_at;
    if (lists.empty()) {
        charge(std::int64_t{30} * (num_cities_ + num_items_));
        lists.resize(num_cities_);
        for (int i = 0; i < num_items_; ++i) lists[items_[i].city].push_back(i);
        for (std::vector<int>& list : lists)
            std::ranges::sort(
                list, {}, [&](int i) { return std::pair(-detail::profit_ratio(items_[i]), i); });
    }
    charge(1);
    return lists[city];
}

double FastEnv::computed_distance(int a, int b) const {
    charge(3);
    return context_.model.distance(a, b);
}

const std::vector<int>& FastEnv::neighbors(int city) const {
    check_range("the city of env.neighbors", city, 0, num_cities_ - 1);
    std::vector<std::vector<int>>& lists = context_.neighbors;
    if (lists.empty()) {
        const auto nearest = tsp::nearest_neighbors(context_.model.points, listed_neighbors);
        charge(nearest.work + std::int64_t{30} * num_cities_);
        for (int a = 0; a < num_cities_; ++a)
            lists.emplace_back(nearest.of(a).begin(), nearest.of(a).end());
    }
    charge(1);
    return lists[city];
}

double FastEnv::evaluate(const Tour& tour, const Packing& packing) const {
    context_.model.require_tour("env.evaluate", tour);
    if (const std::string fault = context_.model.packing_fault(packing); !fault.empty())
        coevo_misuse(("env.evaluate: " + fault).c_str());
    ++coevo_meter.moves_tested;
    return context_.model.evaluate(tour, packing);
}

Packing FastEnv::greedy_pack(const Tour& tour) const {
    context_.model.require_tour("env.greedy_pack", tour);
    return detail::greedy_pack(context_.model, tour);
}

double FastEnv::fast_2opt_delta(const Tour& tour, const Packing& packing, int i, int j) const {
    check_range("position i of env.fast_2opt_delta", i, 1, num_cities_ - 1);
    check_range("position j of env.fast_2opt_delta", j, i, num_cities_ - 1);
    std::optional<detail::State>& state = context_.last_tested;
    charge(10 + num_cities_ / 12 + num_items_ / 48);
    if (!state || state->tour() != tour || state->packing() != packing) {
        context_.model.require_solution("env.fast_2opt_delta", tour, packing);
        if (state)
            state->assign(tour, packing);
        else
            state.emplace(context_.model, tour, packing);
    }
    ++coevo_meter.moves_tested;
    return i == j ? 0 : detail::route_gain<detail::Exact>(*state, {detail::reverse, i, 0, j});
}

Tour FastEnv::fresh_tour(int kicks) {
    return context_.chained_lk({}, kicks);
}

Tour FastEnv::shortened_tour(const Tour& tour, int kicks) {
    context_.model.require_tour("env.shortened_tour", tour);
    Tour shorter = context_.chained_lk(tour, kicks);
    // Of its two directions, take the one that leaves the cities nearer to their old positions.
    std::vector<int> old_position(num_cities_);
    for (int k = 0; k < num_cities_; ++k) old_position[tour[k]] = k;
    std::int64_t agreement = 0;
    for (int k = 1; k < num_cities_; ++k)
        agreement += std::int64_t{2 * k - num_cities_} * old_position[shorter[k]];
    charge(std::int64_t{2} * num_cities_);
    return agreement >= 0 ? shorter : detail::turned_round(shorter);
}

void SharedInfo::suggest(const WorkingSolution& solution) {
    const detail::State& state = solution.search_->state;
    charge(3);
    if (state.objective() - state.noise() > context_->to_beat)
        context_->offer(state.tour(), state.packing(), state.objective());
}

void SharedInfo::suggest(const Tour& tour, const Packing& packing) {
    const detail::Model& model = context_->model;
    if (model.tour_fault(tour).empty() && model.packing_fault(packing).empty())
        context_->offer(tour, packing, model.evaluate(tour, packing));
}

void SharedInfo::suggest(const Tour& tour) {
    if (!context_->model.tour_fault(tour).empty()) return;
    const detail::State& state = context_->complete(tour);
    context_->offer(tour, state.packing(), state.objective());
}

}  // namespace coevo::ttp

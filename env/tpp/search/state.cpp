#include "env/tpp/search/state.hpp"

#include <algorithm>
#include <utility>

namespace coevo::tpp::kernel {
namespace {

Snapshot first_snapshot(const Model& model, const Tour& tour) {
    Snapshot snapshot{
        Route(model, tour), {}, MarketQueue(model.markets), MarketQueue(model.markets)};
    model.kernels.assign(model.catalog, snapshot.holdings, tour);
    for (const int market : tour) {
        snapshot.order_queue.push(market);
        snapshot.market_queue.push(market);
    }
    return snapshot;
}

}  // namespace

std::int64_t Snapshot::copy_work() const {
    return 50 + route.size() / 4 + std::ssize(holdings.levels) * 2 / 3;
}

State::State(const Model& instance, Rng& random, const Tour& tour)
    : model(&instance),
      rng(&random),
      now(first_snapshot(instance, tour)),
      committed(now),
      locked(instance.markets),
      memos_(instance.markets) {
    charge(700 + 2 * instance.markets + 4 * std::ssize(tour) + now.copy_work());
}

std::int64_t State::saving(int market) const {
    Memo& memo = memos_[market];
    if (memo.saving_stamp != set_stamp_) {
        memo.saving_stamp = set_stamp_;
        const auto kernel = route().visits(market) ? model->kernels.loss : model->kernels.saving;
        memo.saving = kernel(model->catalog, now.holdings, market);
    }
    charge(3);
    return memo.saving;
}

Insertion State::insertion(int market) const {
    Memo& memo = memos_[market];
    if (memo.insertion_stamp != order_stamp_) {
        memo.insertion_stamp = order_stamp_;
        memo.insertion = route().cheapest_insertion(market);
    }
    charge(3);
    return memo.insertion;
}

std::span<const int> State::near_visited(int market) const {
    Memo& memo = memos_[market];
    if (memo.near_stamp != set_stamp_) {
        memo.near_stamp = set_stamp_;
        const std::vector<int>& neighbors = model->neighbors(market);
        const int wanted = std::min(Memo::width, route().size() - 1);
        int found = 0;
        int seen = 0;
        for (; found < wanted; ++seen) {
            memo.near[found] = neighbors[seen];
            found += route().visits(neighbors[seen]) ? 1 : 0;
        }
        memo.near_count = found;
        charge(10 + seen * 2 / 3);
    }
    return {memo.near.data(), static_cast<std::size_t>(memo.near_count)};
}

std::int64_t State::drop_delta(int market) const {
    return route().removal_delta(route().position(market), 1) + saving(market);
}

std::int64_t State::swap_travel_delta(int out, int in) const {
    const int position = route().position(out);
    return route().removal_delta(position, 1) +
           route().cheapest_insertion_without(in, position, insertion(in)).detour;
}

std::int64_t State::swap_purchase_delta(int out, int in) const {
    return model->kernels.swap_change(model->catalog, now.holdings, out, in);
}

std::int64_t State::drop_run_delta(int first, int count) const {
    const Tour& tour = route().tour();
    if (count == 1) return drop_delta(tour[first]);
    trial_markets_.assign(tour.begin(), tour.begin() + first);
    trial_markets_.insert(trial_markets_.end(), tour.begin() + first + count, tour.end());
    trial_holdings_ = now.holdings;
    model->kernels.drop(model->catalog, trial_holdings_, Markets(tour).subspan(first, count),
                        trial_markets_);
    charge(now.copy_work());
    return route().removal_delta(first, count) + trial_holdings_.cost - now.holdings.cost;
}

void State::insert(int market, int after) {
    now.route.insert(market, after);
    model->kernels.add(model->catalog, now.holdings, market);
    ++set_stamp_;
    ++order_stamp_;
    wake_leg(after);
    wake_leg(after + 1);
}

void State::drop_run(int first, int count) {
    const auto run = route().tour().begin() + first;
    trial_markets_.assign(run, run + count);
    now.route.erase(first, count);
    model->kernels.drop(model->catalog, now.holdings, trial_markets_, route().tour());
    ++set_stamp_;
    ++order_stamp_;
    for (const int market : trial_markets_) now.market_queue.push(market);
    wake_leg(first - 1);
}

void State::reverse(int first, int last) {
    now.route.reverse(first, last);
    ++order_stamp_;
    wake_leg(first - 1);
    wake_leg(last);
}

void State::rotate(int first, int middle, int end) {
    now.route.rotate(first, middle, end);
    ++order_stamp_;
    wake_leg(first - 1);
    wake_leg(first + (end - middle) - 1);
    wake_leg(end - 1);
}

void State::reorder(const Tour& tour) {
    const Route old = std::exchange(now.route, Route(*model, tour));
    ++order_stamp_;
    for (int p = 0; p < route().size(); ++p) {
        const int was = old.position(tour[p]);
        if (old.after(was) != route().after(p) && old.before(was) != route().after(p)) wake_leg(p);
    }
    charge(3 * route().size());
}

void State::add_all(std::span<const int> markets) {
    for (const int market : markets) {
        now.route.insert(market, route().cheapest_insertion(market).after);
        wake(market);
    }
    model->kernels.assign(model->catalog, now.holdings, route().tour());
    ++set_stamp_;
    ++order_stamp_;
}

void State::commit() {
    unlock_all();
    committed = now;
    charge(now.copy_work() + model->markets / 8);
}

void State::undo() {
    unlock_all();
    now = committed;
    ++set_stamp_;
    ++order_stamp_;
    charge(now.copy_work() + model->markets / 8);
}

void State::unlock_all() {
    while (!locked.empty()) {
        now.market_queue.push(locked.pop());
        charge(4);
    }
}

void State::wake(int market) {
    now.order_queue.push(market);
    now.market_queue.push(market);
}

void State::wake_leg(int position) {
    wake(route().tour()[position]);
    wake(route().after(position));
    charge(10);
}

}  // namespace coevo::tpp::kernel

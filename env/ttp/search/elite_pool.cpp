#include <algorithm>
#include <coevo/ttp.hpp>
#include <cstdint>
#include <cstdlib>

#include "env/ttp/search/search.hpp"

namespace coevo::ttp {
namespace {

/// Of the same city's positions in two unrelated tours, as a share of the cities.
constexpr double mean_gap = 1.0 / 3;

double distance(const detail::State& state, const Tour& tour) {
    const int n = state.size();
    std::int64_t gaps = 0;
    for (int k = 0; k < n; ++k) gaps += std::abs(state.position(tour[k]) - k);
    charge(5 + n / 2);
    return static_cast<double>(gaps) / (mean_gap * n * n);
}

}  // namespace

double WorkingSolution::distance_to(const Tour& tour) const {
    search_->state.model().require_tour("distance_to", tour);
    return distance(search_->state, tour);
}

ElitePool::ElitePool(int capacity, double min_distance)
    : capacity_(std::clamp(capacity, 1, most_members)), min_distance_(min_distance) {}

bool ElitePool::add(const WorkingSolution& solution) {
    const detail::State& state = solution.search_->state;
    const auto is_alike = [&](const Member& member) {
        return distance(state, member.tour) <= min_distance_;
    };
    const auto worse = std::ranges::find_if(members_, [&](const Member& member) {
        return member.objective < state.objective() - state.noise();
    });
    const auto rank = worse - members_.begin();
    charge(10 + rank);
    if (rank >= capacity_ || std::any_of(members_.begin(), worse, is_alike)) return false;
    members_.erase(std::remove_if(worse, members_.end(), is_alike), members_.end());
    members_.insert(members_.begin() + rank, {state.tour(), state.packing(), state.objective()});
    charge(200 + state.size() / 4 + state.model().m / 16);
    keep(capacity_);
    return true;
}

void ElitePool::keep(int count) {
    members_.resize(std::clamp(count, 0, size()));
}

const ElitePool::Member& ElitePool::operator[](int rank) const {
    check_range("the rank in an ElitePool", rank, 0, size() - 1);
    return members_[rank];
}

}  // namespace coevo::ttp

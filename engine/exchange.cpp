#include "engine/exchange.hpp"

#include <algorithm>
#include <utility>

namespace coevo::engine {
namespace {

/// Searches that meet early all settle where the leader happens to be, so they begin apart. After
/// that the points are as close as the turns of a team of two.
std::vector<double> meeting_points() {
    constexpr int steps = 40;
    constexpr int first = 12;
    std::vector<double> points;
    for (int step = first; step < steps; ++step)
        points.push_back(static_cast<double>(step) / steps);
    return points;
}

}  // namespace

void Exchange::Leaders::enter(int search, const Shared& solution, double merit) {
    const auto own = std::ranges::find(entries_, search, &Entry::search);
    if (own == entries_.end())
        entries_.push_back({search, solution, merit});
    else if (merit > own->merit)
        *own = {search, solution, merit};
    std::ranges::sort(entries_, {},
                      [](const Entry& entry) { return std::pair(-entry.merit, entry.search); });
    if (entries_.size() > 2) entries_.pop_back();
}

Exchange::Shared Exchange::Leaders::best_apart_from(int search) const {
    for (const Entry& entry : entries_)
        if (entry.search != search) return entry.solution;
    return nullptr;
}

Exchange::Exchange(int searches, bool maximise)
    : sign_(maximise ? 1 : -1),
      points_(meeting_points()),
      meetings_(points_.size()),
      reached_(searches) {}

void Exchange::offer(int search, const Solution& solution, double objective) {
    const Shared copy = std::make_shared<const Solution>(solution);
    const std::lock_guard lock(mutex_);
    so_far_.enter(search, copy, sign_ * objective);
}

Exchange::Shared Exchange::best_of_others(int search) const {
    const std::lock_guard lock(mutex_);
    return so_far_.best_apart_from(search);
}

void Exchange::arrive(int search, int meeting, const Shared& solution, double objective) {
    const std::lock_guard lock(mutex_);
    for (int& next = reached_.at(search); next <= meeting; ++next)
        if (solution) meetings_.at(next).enter(search, solution, sign_ * objective);
}

void Exchange::leave(int search) {
    arrive(search, static_cast<int>(points_.size()) - 1, nullptr, 0);
}

std::optional<Exchange::Shared> Exchange::best_of_others(int search, int meeting) const {
    const std::lock_guard lock(mutex_);
    if (std::ranges::min(reached_) <= meeting) return std::nullopt;
    return meetings_.at(meeting).best_apart_from(search);
}

}  // namespace coevo::engine

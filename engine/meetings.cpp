#include "engine/meetings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coevo::engine {

std::string RecordedPeers::news(double progress) {
    const std::vector<double>& points = request_.meetings;
    const auto due = static_cast<int>(std::ranges::upper_bound(points, progress) - points.begin());
    if (std::exchange(reached_, due) == due || progress >= 1) return {};
    if (request_.budget.work > 0) {
        record_.ask(due);
        while (record_.waiting()) __builtin_ia32_pause();
    }
    const std::uint64_t count = record_.inbox().count();
    if (std::exchange(read_, count) == count) return {};
    return record_.inbox().latest().value_or("");
}

void Courier::attend() {
    const std::optional<int> asked = record_.waiting();
    if (task_.budget.work <= 0)
        deliver(exchange_.best_of_others(search_));
    else if (asked)
        answer(*asked);
}

/// Whatever number a child writes, it is answered once the others have come as far.
void Courier::answer(int asked) {
    const int meeting = std::clamp(asked, 1, static_cast<int>(exchange_.points().size())) - 1;
    if (meeting >= reached_) {
        reached_ = meeting + 1;
        const auto held =
            std::make_shared<const Solution>(record_.solutions().latest().value_or(""));
        const Score score = task_.instance->score(*held);
        const bool sound = score.feasible && std::isfinite(score.objective);
        exchange_.arrive(search_, meeting, sound ? held : nullptr, score.objective);
    }
    if (const auto best = exchange_.best_of_others(search_, meeting)) {
        deliver(*best);
        record_.answer(asked);
    }
}

void Courier::deliver(const Exchange::Shared& solution) {
    if (!solution || (delivered_ && (solution == delivered_ || *solution == *delivered_))) return;
    delivered_ = solution;
    record_.inbox().publish(*solution);  // One that does not fit is not passed on.
}

}  // namespace coevo::engine

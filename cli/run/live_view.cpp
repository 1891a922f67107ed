#include "cli/run/live_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/duration.hpp"
#include "base/errors.hpp"
#include "cli/run/page.hpp"

namespace coevo::cli {

using namespace std::chrono_literals;

LiveView::LiveView(const Evolution& evolution, const RunStore& store)
    : evolution_(evolution),
      folder_(store.folder()),
      generations_(store.settings().generations),
      used_model_(store.info().used_model),
      last_(evolution.completed()),
      generation_seconds_(last_.time.wall),
      ticker_([this](const std::stop_token& stop) {
          std::unique_lock lock(mutex_);
          while (!wake_.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); }))
              progress_.update(line());
      }) {}

void LiveView::generation_done(const GenerationRecord& record) {
    {
        const std::lock_guard lock(mutex_);
        // The initial generation is longer than the others, so it is soon forgotten.
        const double weight = 1.0 / std::clamp(record.generation, 1, 8);
        generation_seconds_ += weight * (record.time.wall - generation_seconds_);
        since_generation_ = {};
        last_ = record;
        progress_.update(line(), record.best_since == record.generation);
    }
    refresh_report();
}

std::string LiveView::line() const {
    const Activity activity = evolution_.activity();
    const int done = last_.generation;
    std::string text = fmt::format("generation {}/{}", std::max(done, 0), generations_);
    if (done >= 0) {
        // Pairs are chosen by reward, so a better pair may have a lower mean objective.
        const double lead = 100 * (last_.best_reward - last_.seed_reward);
        text += fmt::format("  best {} points over the seeds",
                            last_.best_gain ? describe_lead(in_points(*last_.best_gain))
                                            : fmt::format("{:+.2f}", lead));
        // The final test and race take about as long as two generations.
        const double left = (generations_ - done + 2) * generation_seconds_ -
                            std::min(since_generation_.seconds(), generation_seconds_);
        text += "  " + format_duration(std::max(left, 1.0)) + " left";
    }
    if (used_model_) {
        const Usage& usage = activity.usage;
        text += fmt::format("  {} tokens", usage.input_tokens + usage.output_tokens);
        if (usage.cost > 0) text += fmt::format("  cost {:.4f}", usage.cost);
    }
    if (used_model_ && activity.awaited_replies > 0)
        return text + fmt::format("  awaiting replies: {}", activity.awaited_replies);
    text += std::string("  ") + activity.phase;
    if (activity.asked_for > 0)
        text += fmt::format(": {} of {} trajectories", activity.trajectories, activity.asked_for);
    return text;
}

void LiveView::refresh_report() {
    if (since_report_ && since_report_->seconds() < std::max(10.0, 50 * report_seconds_)) return;
    const Stopwatch stopwatch;
    try_report(folder_);
    report_seconds_ = stopwatch.seconds();
    since_report_.emplace();
}

void try_report(const std::filesystem::path& folder) {
    try {
        write_page(folder);
    } catch (const Interrupted&) {
        return;
    } catch (const std::exception& error) {
        warn(std::string("the report was not written: ") + error.what());
    }
}

}  // namespace coevo::cli

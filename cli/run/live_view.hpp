#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <optional>
#include <thread>

#include "cli/terminal.hpp"
#include "core/evolution.hpp"

namespace coevo::cli {

/// Keeps the progress line and report.html current while a run is going.
class LiveView {
public:
    LiveView(const Evolution& evolution, const RunStore& store);

    void generation_done(const GenerationRecord& record);

private:
    std::string line() const;
    void refresh_report();

    const Evolution& evolution_;
    const std::filesystem::path folder_;
    const int generations_;
    const bool used_model_;

    std::optional<Stopwatch> since_report_;
    double report_seconds_ = 0;

    std::mutex mutex_;
    GenerationRecord last_;
    double generation_seconds_ = 0;
    Stopwatch since_generation_;
    ProgressLine progress_;
    std::condition_variable_any wake_;
    std::jthread ticker_;
};

/// Writes report.html; a failure is only a warning, since the record holds everything.
void try_report(const std::filesystem::path& folder);

}  // namespace coevo::cli

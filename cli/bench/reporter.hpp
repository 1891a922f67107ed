#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace coevo::cli {

/// The counter that carries the number of measured calls from a benchmark to its reporter.
constexpr const char* count_counter = "count";

/// Google Benchmark's reporter for "console", "json" or "csv".
std::unique_ptr<benchmark::BenchmarkReporter> make_reporter(const std::string& format);

/// Passes runs on to one of the library's reporters, with the child's CPU time and number of calls
/// in place of those of this process, which only waited.
class ChildReporter : public benchmark::BenchmarkReporter {
public:
    enum class Mode {
        whole,  ///< Every counter, all runs at the end: CSV wants its columns known.
        brief,  ///< Each run at once, without shares and ratios, which have their own tables.
        silent,
    };

    /// Changes a run before it is passed on.
    using Amendment = std::function<void(Run&)>;

    ChildReporter(benchmark::BenchmarkReporter& inner, Mode mode, Amendment amend)
        : inner_(inner), mode_(mode), amend_(std::move(amend)) {}

    /// Whether everything reached the stream. Valid after Finalize().
    bool written() const { return written_; }

    bool ReportContext(const Context& context) override;
    void ReportRuns(const std::vector<Run>& runs) override;
    void Finalize() override;

private:
    benchmark::BenchmarkReporter& inner_;
    Mode mode_;
    Amendment amend_;
    bool written_ = true;
    std::vector<Run> held_;
};

}  // namespace coevo::cli

#include "cli/bench/reporter.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "engine/microbench/figures.hpp"

namespace coevo::cli {
namespace {

using Run = benchmark::BenchmarkReporter::Run;

constexpr std::string_view dropped_suffix = "/iterations:1/manual_time";

double take_counter(Run& run, const char* name) {
    return run.counters.extract(name).mapped();
}

Run as_in_child(Run run) {
    // The variation of a counter that is always 0 is NaN, which JSON cannot hold.
    for (auto& [name, counter] : run.counters)
        if (!std::isfinite(counter.value)) counter.value = 0;
    run.run_name.iterations.clear();
    run.run_name.time_type.clear();
    const double count = take_counter(run, count_counter);
    if (run.run_type == Run::RT_Iteration) {
        run.iterations = static_cast<benchmark::IterationCount>(count);
        run.real_accumulated_time *= count;
    }
    const bool percentage = run.aggregate_unit == benchmark::kPercentage;
    run.cpu_accumulated_time = take_counter(run, engine::cpu_time_counter) *
                               (percentage ? 1 : static_cast<double>(run.iterations));
    return run;
}

}  // namespace

std::unique_ptr<benchmark::BenchmarkReporter> make_reporter(const std::string& format) {
    if (format == "json") return std::make_unique<benchmark::JSONReporter>();
    if (format == "console")
        return std::make_unique<benchmark::ConsoleReporter>(benchmark::ConsoleReporter::OO_None);
    if (format != "csv") throw InputError(format + " is not a format; use console, json or csv");
    BENCHMARK_DISABLE_DEPRECATED_WARNING
    return std::unique_ptr<benchmark::BenchmarkReporter>(new benchmark::CSVReporter);
    BENCHMARK_RESTORE_DEPRECATED_WARNING
}

bool ChildReporter::ReportContext(const Context& context) {
    inner_.SetOutputStream(&GetOutputStream());
    inner_.SetErrorStream(&GetErrorStream());
    Context narrower = context;
    narrower.name_field_width -= dropped_suffix.size();
    return mode_ == Mode::silent || inner_.ReportContext(narrower);
}

void ChildReporter::ReportRuns(const std::vector<Run>& runs) {
    if (mode_ == Mode::silent) return;
    for (const Run& run : runs) amend_(held_.emplace_back(as_in_child(run)));
    if (mode_ == Mode::whole) return;
    for (Run& run : held_)
        std::erase_if(run.counters, [](const auto& counter) {
            return counter.first.find(':') != std::string::npos;
        });
    inner_.ReportRuns(std::exchange(held_, {}));
}

void ChildReporter::Finalize() {
    if (!held_.empty()) inner_.ReportRuns(held_);
    inner_.Finalize();
    written_ = !GetOutputStream().flush().fail();
}

}  // namespace coevo::cli

#include "compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <map>

#include "base/digest.hpp"
#include "base/duration.hpp"
#include "base/errors.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"
#include "compare/differences.hpp"
#include "compare/result_folder.hpp"
#include "core/store/build.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

/// Works off the missing runs on several threads.
class Queue {
public:
    Queue(const Design& design, const ResultFolder& folder, std::vector<RunIndex> runs,
          RunResults& results, const StopToken& stop)
        : design_(design),
          folder_(folder),
          runs_(std::move(runs)),
          results_(results),
          stop_(stop) {}

    void drain(int jobs, Log& log) {
        const int lanes = std::min(jobs, static_cast<int>(runs_.size()));
        std::vector<Method*> needed;
        for (int k = 0; k < std::ssize(design_.methods); ++k)
            if (std::ranges::count(runs_, k, &RunIndex::method) > 0)
                needed.push_back(design_.methods[k].method.get());
        // Each lane begins with another method, and finds the others' code compiled.
        in_lanes(
            lanes, log,
            [&](int lane) {
                for (std::size_t k = 0; k < needed.size(); ++k)
                    needed[(k + needed.size() * lane / lanes) % needed.size()]->prepare(
                        lane, stop_.token());
            },
            [] { return std::string("compiling"); });
        const Stopwatch clock;
        in_lanes(
            lanes, log, [this](int lane) { work(lane); },
            [&] { return status(lanes, clock.seconds()); });
    }

private:
    /// The first failure stops the other lanes, and is the one that is thrown.
    void in_lanes(int lanes, Log& log, const std::function<void(int)>& job,
                  const std::function<std::string()>& status) {
        const auto guarded = [&](int lane) {
            try {
                job(lane);
            } catch (const Interrupted&) {
                return;
            } catch (...) {
                stop_.request();
                throw;
            }
        };
        std::vector<std::future<void>> workers(lanes);
        for (int lane = 0; lane < lanes; ++lane)
            workers[lane] = std::async(std::launch::async, guarded, lane);
        for (auto& worker : workers)
            while (worker.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready)
                log.progress(status());
        log.end_progress();
        for (auto& worker : workers) worker.get();
        stop_.token().throw_if_requested();
    }

    void work(int lane) {
        const StopToken& stop = stop_.token();
        for (std::size_t at = next_++; at < runs_.size(); at = next_++) {
            stop.throw_if_requested();
            const RunIndex& index = runs_[at];
            const NamedInstance& instance = design_.instances[index.instance];
            RunReport report;
            retry(stop, [&] {
                report = design_.methods[index.method].method->run(
                    {instance, design_.allowance.on(*instance.instance), design_.seed + index.run,
                     lane, folder_.begin(index), stop});
            });
            // A run that was cut short did not have its budget.
            stop.throw_if_requested();
            results_[index.instance][index.method][index.run] = folder_.finish(index, report);
            ++done_;
        }
    }

    std::string status(int lanes, double spent) const {
        const std::size_t done = done_;
        const auto total = static_cast<double>(runs_.size());
        const RunIndex& index = runs_[std::clamp<std::size_t>(next_, 1, runs_.size()) - 1];
        const NamedInstance& instance = design_.instances[index.instance];
        const Budget budget = design_.allowance.on(*instance.instance);
        const double planned = budget.seconds + static_cast<double>(budget.work) / work_per_second;
        const double each = std::ssize(runs_) > lanes && done >= std::size_t{3} * lanes
                                ? spent / static_cast<double>(done)
                                : planned / lanes;
        return fmt::format("{} of {} runs, about {} left: {} on {}", done, runs_.size(),
                           format_duration(each * total - spent),
                           design_.methods[index.method].name, instance.name);
    }

    const Design& design_;
    const ResultFolder& folder_;
    const std::vector<RunIndex> runs_;
    RunResults& results_;
    StopSource stop_;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<std::size_t> done_ = 0;
};

/// Extends every method's results to `runs` from the folder, and returns those that it lacks.
std::vector<RunIndex> recall_up_to(int runs, const Design& design, ResultFolder& folder,
                                   const Execution& execution, RunResults& results) {
    std::vector<RunIndex> missing;
    // Timed methods take turns, so that a change in the machine's load falls on all of them.
    for (auto run = static_cast<int>(results[0][0].size()); run < runs; ++run)
        for (int instance = 0; instance < std::ssize(design.instances); ++instance)
            for (int method = 0; method < std::ssize(design.methods); ++method) {
                execution.stop.throw_if_requested();
                const std::optional<RunResult> known = folder.recall({instance, method, run});
                results[instance][method].push_back(known.value_or(RunResult{}));
                if (!known || (!known->objective && execution.retry_failed))
                    missing.push_back({instance, method, run});
            }
    // Work does not depend on the load, and a worker links a pair once if its runs are together.
    if (!design.allowance.timed()) std::ranges::stable_sort(missing, {}, &RunIndex::method);
    return missing;
}

}  // namespace

Budget Allowance::on(const Instance& instance) const {
    if (timed()) return {.seconds = seconds};
    return {.work = work > 0 ? work : work_per_size * std::max(1, instance.size())};
}

std::string Allowance::describe() const {
    if (timed()) return fmt::format("{:g} s", seconds);
    return fmt::format("{:g} work units{}", static_cast<double>(work + work_per_size),
                       work > 0 ? "" : " times the size");
}

std::vector<NamedInstance> load_instances(const std::vector<std::string>& paths,
                                          ProblemPtr& problem, Log& log, const StopToken& stop) {
    const ProblemPtr given = problem;
    const std::vector<std::string> files = engine::instance_files(paths, given, log);
    std::vector<NamedInstance> instances;
    std::map<std::string, int> namesakes;
    std::map<fs::path, std::string> seen;
    for (const std::string& file : files) {
        stop.throw_if_requested();
        const auto [found, instance] = engine::load_instance(file, given, log);
        if (problem && found != problem)
            throw InputError(
                fmt::format("{} is a {} instance, but {} is a {} instance; compare one "
                            "problem at a time",
                            file, found->spec().name, files[0], problem->spec().name));
        problem = found;
        if (const auto [earlier, fresh] = seen.emplace(fs::weakly_canonical(file), file); !fresh) {
            log.warn(
                fmt::format("{} is the same file as {}, and counts once", file, earlier->second));
            continue;
        }
        instances.push_back({instance->name(), file, instance, digest(instance->text())});
        ++namesakes[instance->name()];
    }
    for (NamedInstance& instance : instances)
        if (namesakes[instance.name] > 1) instance.name = instance.file;
    return instances;
}

fs::path default_folder(const Design& design) {
    const auto& [seconds, work, work_per_size] = design.allowance;
    std::string identity =
        design.allowance.timed()
            ? fmt::format("{} {}", seconds, design.seed)
            : fmt::format("{} {} {} {}", work, work_per_size, design.seed, this_build());
    for (const NamedInstance& instance : design.instances) identity += instance.fingerprint;
    for (const NamedMethod& each : design.methods)
        identity += each.name + each.method->fingerprint();
    return fs::path("runs") / ("compare-" + digest(identity).substr(0, 8));
}

RunResults run_comparison(const Design& design, ResultFolder& folder, const Execution& execution,
                          Log& log) {
    RunResults results(design.instances.size(),
                       std::vector<std::vector<RunResult>>(design.methods.size()));
    const std::size_t cells = design.instances.size() * design.methods.size();
    std::size_t made = 0;
    for (const int runs : looks(design)) {
        const std::size_t before = cells * results[0][0].size();
        std::vector<RunIndex> missing = recall_up_to(runs, design, folder, execution, results);
        if (before + missing.size() < cells * runs)
            log.note(fmt::format("{} already holds {} of the {} runs", folder.path().string(),
                                 cells * runs - made - missing.size(), cells * runs));
        made += missing.size();
        if (!missing.empty()) {
            folder.admit(missing);
            Queue(design, folder, std::move(missing), results, execution.stop)
                .drain(execution.jobs, log);
        }
        if (all_settled(design, results)) break;
    }
    for (const std::string& warning : folder.warnings()) log.warn(warning);
    return results;
}

}  // namespace coevo::compare

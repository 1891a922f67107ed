#include "compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <map>

#include "base/digest.hpp"
#include "base/duration.hpp"
#include "base/errors.hpp"
#include "base/interrupt.hpp"
#include "compare/ledger.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

/// Works off the missing runs on several threads.
class Queue {
public:
    Queue(const Design& design, const Ledger& ledger, std::vector<Slot> slots, Outcomes& outcomes)
        : design_(design), ledger_(ledger), slots_(std::move(slots)), outcomes_(outcomes) {}

    void drain(int jobs, Log& log) {
        const int lanes = std::min(jobs, static_cast<int>(slots_.size()));
        for (int k = 0; k < std::ssize(design_.contenders); ++k)
            if (std::ranges::count(slots_, k, &Slot::contender) > 0)
                design_.contenders[k].method->prepare(lanes);
        std::vector<std::future<void>> workers(lanes);
        for (int lane = 0; lane < lanes; ++lane)
            workers[lane] = std::async(std::launch::async, &Queue::work, this, lane);
        const auto began = std::chrono::steady_clock::now();
        for (auto& worker : workers)
            while (worker.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
                const std::chrono::duration<double> spent =
                    std::chrono::steady_clock::now() - began;
                log.progress(status(lanes, spent.count()));
            }
        log.end_progress();
        for (auto& worker : workers) worker.get();
    }

private:
    void work(int lane) try {
        for (std::size_t index = next_++; index < slots_.size(); index = next_++) {
            throw_if_interrupted();
            const Slot& slot = slots_[index];
            const Effort effort = design_.contenders[slot.contender].method->run(
                {design_.subjects[slot.subject], design_.seconds, design_.seed + slot.run, lane,
                 ledger_.begin(slot)});
            // A run that was cut short did not have its time.
            throw_if_interrupted();
            outcomes_[slot.subject][slot.contender][slot.run] = ledger_.finish(slot, effort);
            ++done_;
        }
    } catch (const Interrupted&) {
        return;
    } catch (...) {
        set_interrupt(true);
        throw;
    }

    std::string status(int lanes, double spent) const {
        const std::size_t done = done_;
        const auto total = static_cast<double>(slots_.size());
        const double each = std::ssize(slots_) > lanes && done >= 3U * lanes
                                ? spent / static_cast<double>(done)
                                : design_.seconds / lanes;
        const Slot& slot = slots_[std::clamp<std::size_t>(next_, 1, slots_.size()) - 1];
        return fmt::format("{} of {} runs, about {} left: {} on {}", done, slots_.size(),
                           format_duration(each * total - spent),
                           design_.contenders[slot.contender].name,
                           design_.subjects[slot.subject].name);
    }

    const Design& design_;
    const Ledger& ledger_;
    const std::vector<Slot> slots_;
    Outcomes& outcomes_;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<std::size_t> done_ = 0;
};

}  // namespace

std::vector<Subject> load_subjects(const std::vector<std::string>& files, ProblemPtr& problem,
                                   Log& log) {
    const ProblemPtr given = problem;
    std::vector<Subject> subjects;
    std::map<std::string, int> namesakes;
    std::map<fs::path, std::string> seen;
    for (const std::string& file : files) {
        throw_if_interrupted();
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
        subjects.push_back({instance->name(), file, instance, digest(instance->text())});
        ++namesakes[instance->name()];
    }
    for (Subject& subject : subjects)
        if (namesakes[subject.name] > 1) subject.name = subject.file;
    return subjects;
}

fs::path default_folder(const Design& design) {
    std::string identity = fmt::format("{} {}", design.seconds, design.seed);
    for (const Subject& subject : design.subjects) identity += subject.fingerprint;
    for (const auto& [name, method] : design.contenders) identity += name + method->fingerprint();
    return fs::path("runs") / ("compare-" + digest(identity).substr(0, 8));
}

Outcomes run_comparison(const Design& design, const Execution& execution, Log& log) {
    const Ledger ledger(design, execution.folder);
    Outcomes outcomes(design.subjects.size(),
                      {design.contenders.size(), std::vector<Outcome>(design.runs)});
    std::vector<Slot> missing;
    int kept = 0;
    // Methods take turns, so that a change in the machine's load falls on all of them.
    for (int run = 0; run < design.runs; ++run)
        for (int subject = 0; subject < std::ssize(design.subjects); ++subject)
            for (int contender = 0; contender < std::ssize(design.contenders); ++contender) {
                const Slot slot{subject, contender, run};
                const std::optional<Outcome> known = ledger.recall(slot);
                if (!known || (!known->objective && execution.retry_failed)) {
                    missing.push_back(slot);
                } else {
                    outcomes[subject][contender][run] = *known;
                    ++kept;
                }
            }
    if (kept > 0)
        log.note(fmt::format("{} already holds {} of the {} runs", execution.folder.string(), kept,
                             kept + missing.size()));
    Queue(design, ledger, std::move(missing), outcomes).drain(execution.jobs, log);
    throw_if_interrupted();
    return outcomes;
}

}  // namespace coevo::compare

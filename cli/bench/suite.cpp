#include "cli/bench/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iostream>
#include <sstream>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/bench/flags.hpp"
#include "cli/bench/reporter.hpp"
#include "cli/terminal.hpp"
#include "engine/microbench/figures.hpp"

namespace coevo::cli {
namespace {

constexpr std::int64_t most_default_work = 2 * work_per_second;
/// However small its budget, a trajectory has a process to start.
constexpr double least_trajectory_seconds = 0.01;

const std::string ratio_prefix = "ratio:";

struct Case {
    std::string name;  ///< Without the pair's letter.
    std::string letter;
    std::string pair;
    engine::Trial& trial;
    engine::Trial* baseline;  ///< A's, in a case of B.
    int subject;
    engine::Stage stage;
    std::string trajectory;  ///< The name without the stage.
    int repetitions = 0;
};

class Suite {
public:
    Suite(const BenchPlan& plan, double min_time) : plan_(plan) {
        for (const BenchInstance& instance : plan.instances) add_cases(instance, min_time);
        for (Case& each : cases_)
            benchmark::RegisterBenchmark((each.letter + each.name).c_str(),
                                         [&](benchmark::State& state) { repeat(each, state); })
                ->Iterations(1)
                ->UseManualTime();
    }
    ~Suite() { benchmark::ClearRegisteredBenchmarks(); }
    Suite(const Suite&) = delete;
    Suite& operator=(const Suite&) = delete;

    void print_tables() {
        std::vector<engine::Comparison> comparisons;
        std::vector<engine::NamedSplit> splits;
        std::vector<engine::NamedProfile> profiles;
        for (const Case& each : cases_) {
            if (each.repetitions == 0) continue;
            const std::string trajectory = each.letter + each.trajectory;
            if (std::ranges::count(profiles, trajectory, &engine::NamedProfile::benchmark) == 0)
                profiles.push_back(profile_of(each));
            if (each.baseline) comparisons.push_back(compare(each));
            if (each.subject != engine::whole_team)
                splits.push_back(
                    {each.letter + each.name, each.trial.split(each.subject, each.stage)});
        }
        if (!comparisons.empty())
            say(fmt::format("A is {}\nB is {}\n{}", plan_.contenders[0].name,
                            plan_.contenders[1].name, engine::comparison_table(comparisons)));
        if (!splits.empty()) say(engine::split_table(splits));
        if (!profiles.empty()) say(engine::profile_table(profiles));
    }

    /// The library aggregates each repetition's ratio, and one small figure of A's would decide
    /// their mean. An aggregate row gets the ratio of B's and A's aggregates instead.
    void amend_ratios(benchmark::BenchmarkReporter::Run& run) const {
        const auto each =
            std::ranges::find(cases_, run.run_name.function_name,
                              [](const Case& known) { return known.letter + known.name; });
        if (run.aggregate_name.empty() || each == cases_.end() || !each->baseline) return;
        std::erase_if(run.counters,
                      [](const auto& counter) { return counter.first.starts_with(ratio_prefix); });
        for (const engine::Series& series : engine::series_of(compare(*each))) {
            const std::optional<engine::Ratio> ratio = engine::ratio_of(series);
            if (!ratio) continue;
            std::optional<double> value = ratio->of_means;
            if (run.aggregate_name == "median") value = ratio->of_medians;
            if (run.aggregate_name == "stddev") value = ratio->deviation;
            if (run.aggregate_name == "cv")
                value = ratio->of_means > 0 ? ratio->deviation.value_or(0) / ratio->of_means : 0;
            if (value) run.counters[ratio_prefix + series.figure] = *value;
        }
    }

private:
    void add_cases(const BenchInstance& on, double min_time) {
        const std::int64_t work = plan_.work.value_or(std::clamp<std::int64_t>(
            spec_.work_per_size * on.instance->size(), 1, most_default_work));
        const double seconds =
            std::max(static_cast<double>(work) / work_per_second, least_trajectory_seconds);
        const int trajectories = std::max(1, static_cast<int>(std::ceil(min_time / seconds)));
        std::vector<engine::Trial*> trials;
        for (const Contender& contender : plan_.contenders)
            trials.push_back(&trials_.emplace_back(spec_, workers_, objects_, contender.name,
                                                   TrajectoryTask{.instance = on.instance,
                                                                  .team = contender.team,
                                                                  .seed = plan_.seed,
                                                                  .budget = {.work = work},
                                                                  .stop = plan_.stop},
                                                   trajectories));
        for (const int subject : subjects()) {
            const std::string who =
                subject == engine::whole_team ? "pair" : spec_.components[subject].name;
            const std::string trajectory = printable(who + "/" + on.label);
            for (const engine::Stage stage : {engine::Stage::early, engine::Stage::late}) {
                const std::string name = printable(fmt::format(
                    "{}/{}/{}", who, stage == engine::Stage::early ? "early" : "late", on.label));
                cases_.push_back({name, trials.size() == 1 ? "" : "A/", plan_.contenders[0].name,
                                  *trials[0], nullptr, subject, stage, trajectory});
                if (trials.size() == 2)
                    cases_.push_back({name, "B/", plan_.contenders[1].name, *trials[1], trials[0],
                                      subject, stage, trajectory});
            }
        }
    }

    std::vector<int> subjects() const {
        std::vector<int> all;
        for (int component = 0; component < std::ssize(spec_.components); ++component)
            if (plan_.only_component.value_or(component) == component) all.push_back(component);
        all.push_back(engine::whole_team);
        return all;
    }

    void repeat(Case& each, benchmark::State& state) {
        ProgressLine line;
        if (each.baseline && each.repetitions == 0) line.update("measuring " + each.name, true);
        const int repetition = each.repetitions++;
        const engine::Measurement& measured =
            each.trial.measure(each.subject, each.stage, repetition);
        while (state.KeepRunning())
            state.SetIterationTime(measured.real_seconds / static_cast<double>(measured.count));
        state.counters[count_counter] = static_cast<double>(measured.count);
        const std::vector<engine::Figure> figures = engine::figures_of(measured, each.subject);
        for (const auto& [name, value] : figures) state.counters[name] = value;
        if (!each.letter.empty()) state.SetLabel(printable(each.pair));
        if (each.subject != engine::whole_team) {
            const engine::Split& split = each.trial.split(each.subject, each.stage);
            state.counters["split:samples"] = split.samples;
            for (const auto& [tool, share] : split.shares) state.counters["share:" + tool] = share;
        }
        const engine::NamedProfile profile = profile_of(each);
        for (const auto& [function, share] : profile.work)
            state.counters["work:" + function] = share;
        if (profile.gains) {
            state.counters["gains:half"] = profile.gains->half;
            state.counters["gains:nine_tenths"] = profile.gains->nine_tenths;
            state.counters["gains:last"] = profile.gains->last;
        }
        if (!each.baseline) return;
        const std::vector<engine::Figure> base = engine::figures_of(
            each.baseline->measure(each.subject, each.stage, repetition), each.subject);
        for (const auto& [name, value] : figures)
            if (const auto other = engine::find_figure(base, name); other > 0)
                state.counters[ratio_prefix + name] = value / *other;
    }

    static engine::NamedProfile profile_of(const Case& each) {
        const std::string name = each.letter + each.trajectory;
        if (each.subject == engine::whole_team) return {name, {}, each.trial.profile().gains};
        return {name, each.trial.work_of(each.subject)};
    }

    static engine::Comparison compare(const Case& each) {
        engine::Comparison comparison{each.name};
        for (int repetition = 0; repetition < each.repetitions; ++repetition) {
            const auto figures = [&](engine::Trial& trial) {
                return engine::figures_of(trial.measure(each.subject, each.stage, repetition),
                                          each.subject);
            };
            comparison.first.push_back(figures(*each.baseline));
            comparison.second.push_back(figures(each.trial));
        }
        return comparison;
    }

    const BenchPlan& plan_;
    const ProblemSpec& spec_ = plan_.problem->spec();
    engine::WorkerPool workers_{1, "/proc/self/exe"};
    engine::ObjectStore objects_{spec_, workers_};
    std::deque<engine::Trial> trials_;
    std::vector<Case> cases_;
};

}  // namespace

void run_benchmarks(const BenchPlan& plan) {
    const bool comparing = plan.contenders.size() == 2;
    std::vector<std::string> words{"--benchmark_time_unit=us"};
    if (comparing) words.emplace_back("--benchmark_repetitions=5");
    words.insert(words.end(), plan.flags.begin(), plan.flags.end());
    const BenchFlags flags = pass_flags(words);
    const bool console = flags.format == "console";

    const auto file_format = make_reporter(flags.out_format);
    Suite suite(plan, flags.min_time);
    const auto amend = [&](benchmark::BenchmarkReporter::Run& run) { suite.amend_ratios(run); };
    using Mode = ChildReporter::Mode;
    const Mode on_console = comparing ? Mode::silent : Mode::brief;
    ChildReporter display(*benchmark::CreateDefaultDisplayReporter(),
                          console ? on_console : Mode::whole, amend);
    // Held back, so that a failure half-way leaves no half document on standard output.
    std::ostringstream document;
    if (!console) display.SetOutputStream(&document);
    ChildReporter file(*file_format, Mode::whole, amend);

    if (benchmark::RunSpecifiedBenchmarks(&display, flags.out.empty() ? nullptr : &file) == 0)
        throw InputError(
            "--benchmark_filter selects nothing; --benchmark_list_tests names them all");
    std::cout << document.str() << std::flush;
    if (console) suite.print_tables();
    if (!file.written()) throw OutsideError("--benchmark_out: cannot write " + flags.out);
}

}  // namespace coevo::cli

#include "compare/analysis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/statistics.hpp"
#include "compare/differences.hpp"

namespace coevo::compare {
namespace {

using Value = std::optional<double>;
using Runs = std::span<const RunResult>;

/// Above any relative difference between two objectives.
constexpr double failure_margin = 3;
constexpr double significance = 0.05;

Figure count(std::size_t number) {
    return {static_cast<double>(number)};
}

void append(std::vector<double>& values, Value value) {
    if (value) values.push_back(*value);
}

std::vector<double> objectives(Runs runs) {
    std::vector<double> values;
    for (const RunResult& result : runs) append(values, result.objective);
    return values;
}

class Analyst {
public:
    Analyst(const Design& design, const RunResults& results, const Reference& reference)
        : design_(design),
          results_(results),
          reference_(reference),
          sign_(design.problem->spec().maximise ? 1 : -1),
          runs_(results[0][0].size()),
          differences_(compare::differences(design, results)) {}

    Table results() const {
        Table table{"results",
                    "Every run",
                    {"instance", "method", "run", "objective", "seconds", "seed", "solution",
                     "message", "scale"}};
        for (std::size_t s = 0; s < results_.size(); ++s)
            for (std::size_t c = 0; c < results_[s].size(); ++c)
                for (std::size_t run = 0; run < results_[s][c].size(); ++run) {
                    const auto& [objective, report, solution, scale] = results_[s][c][run];
                    table.rows.push_back({design_.instances[s].name, design_.methods[c].name,
                                          count(run + 1), Figure{objective, 2},
                                          Figure{report.seconds, 2}, count(design_.seed + run),
                                          solution.string(), report.message,
                                          Figure{objective ? Value(scale) : std::nullopt, 2}});
                }
        return table;
    }

    Table instances() const {
        Table table{"instances",
                    fmt::format("Objectives over {} of {}; {} is better",
                                runs_ == 1 ? "1 run" : fmt::format("{} runs", runs_),
                                design_.allowance.describe(), sign_ > 0 ? "higher" : "lower"),
                    {"instance", "method", "mean", "std_dev", "best", "failed"}};
        if (has_reference()) {
            table.caption += "; the reference is the column " + reference_.column;
            table.columns.insert(table.columns.end(), {"reference", "gap_percent"});
        }
        for (std::size_t s = 0; s < results_.size(); ++s)
            for (std::size_t c = 0; c < results_[s].size(); ++c) {
                const std::vector<double> values = objectives(results_[s][c]);
                const Value known = reference_.of(design_.instances[s].file);
                auto& row = table.rows.emplace_back(
                    std::vector<Cell>{design_.instances[s].name, design_.methods[c].name,
                                      Figure{mean(values), 2}, Figure{deviation(values), 2},
                                      Figure{best(values), 2}, count(runs_ - values.size())});
                if (has_reference())
                    row.insert(row.end(), {Figure{known, 2}, Figure{gap(mean(values), known), 3}});
            }
        return table;
    }

    Table methods() const {
        Table table{
            "methods",
            "Means over the instances that a method solved; a positive gap is worse",
            {"method", "mean", "std_dev", "best", "failed", "seconds", "behind_best_percent"}};
        if (has_reference()) table.columns.emplace_back("gap_percent");
        for (std::size_t c = 0; c < design_.methods.size(); ++c) table.rows.push_back(summary(c));
        return table;
    }

    Table tests() const {
        Table table{
            "tests",
            fmt::format("Wins, ties and losses by {}, and the two-sided Wilcoxon signed-rank "
                        "test with Holm's correction",
                        results_.size() > 1 ? "instance" : "run"),
            {"method", "against", "wins", "ties", "losses", "p", "p_holm", "verdict"}};
        std::vector<double> p_values;
        std::vector<bool> leads;
        for (const Difference& difference : differences_) {
            const std::size_t a = difference.method;
            const std::size_t b = difference.against;
            const std::vector<double> margins = paired_margins(a, b);
            const std::size_t wins = std::ranges::count_if(margins, [](double x) { return x > 0; });
            const std::size_t ties = std::ranges::count(margins, 0.0);
            const SignedRanks test = wilcoxon(margins);
            p_values.push_back(test.p);
            leads.push_back(test.positive);
            table.rows.push_back({design_.methods[a].name, design_.methods[b].name, count(wins),
                                  count(ties), count(margins.size() - wins - ties),
                                  Figure{p_values.back(), 3, true}});
        }
        const auto times_tested = static_cast<double>(looks(design_).size());
        for (double& p : p_values) p = std::min(1.0, p * times_tested);
        const std::vector<double> corrected = holm(p_values);
        for (std::size_t k = 0; k < corrected.size(); ++k) {
            const char* direction = leads[k] ? "better" : "worse";
            table.rows[k].insert(table.rows[k].end(),
                                 {Figure{corrected[k], 3, true},
                                  corrected[k] < significance ? direction : "not significant"});
        }
        return table;
    }

    Table differences() const {
        const std::size_t looked = looks(design_).size();
        Table table{
            "differences",
            fmt::format("Leads in percent, with 95% intervals over {}{}; a positive one is better",
                        results_.size() > 1 ? "the instances" : "the runs",
                        looked > 1 ? fmt::format(", widened for {} looks", looked) : ""),
            {"method", "against", "percent", "low", "high", "samples", "left_out", "verdict"}};
        for (const Difference& each : differences_) {
            const std::optional<Interval>& interval = each.interval;
            table.rows.push_back(
                {design_.methods[each.method].name, design_.methods[each.against].name,
                 Figure{each.percent, 3}, Figure{interval ? Value(interval->low) : std::nullopt, 3},
                 Figure{interval ? Value(interval->high) : std::nullopt, 3}, count(each.samples),
                 count(each.left_out), std::string(verdict_of(each, design_.negligible))});
        }
        return table;
    }

private:
    bool has_reference() const { return !reference_.column.empty(); }

    Value best(const std::vector<double>& values) const {
        if (values.empty()) return std::nullopt;
        return sign_ > 0 ? std::ranges::max(values) : std::ranges::min(values);
    }

    Value gap(Value value, Value mark) const {
        if (value && value == mark) return 0;
        if (!value || !mark || *mark == 0) return std::nullopt;
        return 100 * sign_ * (*mark - *value) / std::abs(*mark);
    }

    std::vector<Cell> summary(std::size_t method) const {
        std::vector<double> means, deviations, bests, behind, gaps, seconds;
        std::size_t failed = 0;
        for (std::size_t s = 0; s < results_.size(); ++s) {
            const std::vector<double> values = objectives(results_[s][method]);
            std::vector<double> rivals;
            for (const auto& runs : results_[s]) append(rivals, best(objectives(runs)));
            append(means, mean(values));
            append(deviations, deviation(values));
            append(bests, best(values));
            append(behind, gap(mean(values), best(rivals)));
            append(gaps, gap(mean(values), reference_.of(design_.instances[s].file)));
            for (const RunResult& run : results_[s][method]) seconds.push_back(run.report.seconds);
            failed += runs_ - values.size();
        }
        std::vector<Cell> row{
            design_.methods[method].name, Figure{mean(means), 2}, Figure{mean(deviations), 2},
            Figure{mean(bests), 2},       count(failed),          Figure{mean(seconds), 2},
            Figure{mean(behind), 3}};
        if (has_reference()) row.emplace_back(Figure{mean(gaps), 3});
        return row;
    }

    /// By how much the first runs are better. Relative, so that large instances do not dominate.
    double margin(Runs first, Runs second) const {
        const std::vector<double> ours = objectives(first);
        const std::vector<double> theirs = objectives(second);
        if (ours.size() != theirs.size())
            return ours.size() > theirs.size() ? failure_margin : -failure_margin;
        const double a = mean(ours).value_or(0);
        const double b = mean(theirs).value_or(0);
        const double scale = std::max(std::abs(a), std::abs(b));
        return std::abs(a - b) <= tie_tolerance * scale ? 0 : sign_ * (a - b) / scale;
    }

    /// Runs on one instance say nothing of other instances, so they are paired only if it is alone.
    std::vector<double> paired_margins(std::size_t a, std::size_t b) const {
        std::vector<double> margins;
        if (results_.size() > 1)
            for (const auto& instance : results_)
                margins.push_back(margin(instance[a], instance[b]));
        else
            for (std::size_t run = 0; run < runs_; ++run)
                margins.push_back(margin({&results_[0][a][run], 1}, {&results_[0][b][run], 1}));
        return margins;
    }

    const Design& design_;
    const RunResults& results_;
    const Reference& reference_;
    double sign_;
    std::size_t runs_;  ///< Fewer than the design's, if it stopped once all was clear.
    std::vector<Difference> differences_;
};

}  // namespace

Analysis analyse(const Design& design, const RunResults& results, const Reference& reference) {
    const Analyst analyst(design, results, reference);
    return {analyst.results(), analyst.instances(), analyst.methods(), analyst.tests(),
            analyst.differences()};
}

}  // namespace coevo::compare

#include "compare/analysis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/statistics.hpp"

namespace coevo::compare {
namespace {

using Value = std::optional<double>;
using Runs = std::span<const Outcome>;

/// Relative differences below this are rounding, and count as ties.
constexpr double tolerance = 1e-9;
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
    for (const Outcome& outcome : runs) append(values, outcome.objective);
    return values;
}

class Analyst {
public:
    Analyst(const Design& design, const Outcomes& outcomes, const Reference& reference)
        : design_(design),
          outcomes_(outcomes),
          reference_(reference),
          sign_(design.problem->spec().maximise ? 1 : -1) {}

    Table results() const {
        Table table{
            "results",
            "Every run",
            {"instance", "method", "run", "objective", "seconds", "seed", "solution", "message"}};
        for (std::size_t s = 0; s < outcomes_.size(); ++s)
            for (std::size_t c = 0; c < outcomes_[s].size(); ++c)
                for (std::size_t run = 0; run < outcomes_[s][c].size(); ++run) {
                    const auto& [objective, effort, solution] = outcomes_[s][c][run];
                    table.rows.push_back({design_.subjects[s].name, design_.contenders[c].name,
                                          count(run + 1), Figure{objective, 2},
                                          Figure{effort.seconds, 2}, count(design_.seed + run),
                                          solution.string(), effort.message});
                }
        return table;
    }

    Table instances() const {
        Table table{"instances",
                    fmt::format("Objectives over {} of {:g} s; {} is better",
                                design_.runs == 1 ? "1 run" : fmt::format("{} runs", design_.runs),
                                design_.seconds, sign_ > 0 ? "higher" : "lower"),
                    {"instance", "method", "mean", "std_dev", "best", "failed"}};
        if (has_reference()) {
            table.caption += "; the reference is the column " + reference_.column;
            table.columns.insert(table.columns.end(), {"reference", "gap_percent"});
        }
        for (std::size_t s = 0; s < outcomes_.size(); ++s)
            for (std::size_t c = 0; c < outcomes_[s].size(); ++c) {
                const std::vector<double> values = objectives(outcomes_[s][c]);
                const Value known = reference_.of(design_.subjects[s].file);
                auto& row = table.rows.emplace_back(std::vector<Cell>{
                    design_.subjects[s].name, design_.contenders[c].name, Figure{mean(values), 2},
                    Figure{deviation(values), 2}, Figure{best(values), 2},
                    count(design_.runs - values.size())});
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
        for (std::size_t c = 0; c < design_.contenders.size(); ++c)
            table.rows.push_back(summary(c));
        return table;
    }

    Table tests() const {
        Table table{
            "tests",
            fmt::format("Wins, ties and losses by {}, and the two-sided Wilcoxon signed-rank "
                        "test with Holm's correction",
                        outcomes_.size() > 1 ? "instance" : "run"),
            {"method", "against", "wins", "ties", "losses", "p", "p_holm", "verdict"}};
        std::vector<double> p_values;
        std::vector<bool> leads;
        for (std::size_t a = 0; a < design_.contenders.size(); ++a)
            for (std::size_t b = a + 1; b < design_.contenders.size(); ++b) {
                const std::vector<double> margins = paired_margins(a, b);
                const std::size_t wins =
                    std::ranges::count_if(margins, [](double x) { return x > 0; });
                const std::size_t ties = std::ranges::count(margins, 0.0);
                const SignedRanks test = wilcoxon(margins);
                p_values.push_back(test.p);
                leads.push_back(test.positive);
                table.rows.push_back({design_.contenders[a].name, design_.contenders[b].name,
                                      count(wins), count(ties), count(margins.size() - wins - ties),
                                      Figure{p_values.back(), 3, true}});
            }
        const std::vector<double> corrected = holm(p_values);
        for (std::size_t k = 0; k < corrected.size(); ++k) {
            const char* direction = leads[k] ? "better" : "worse";
            table.rows[k].insert(table.rows[k].end(),
                                 {Figure{corrected[k], 3, true},
                                  corrected[k] < significance ? direction : "not significant"});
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

    std::vector<Cell> summary(std::size_t contender) const {
        std::vector<double> means, deviations, bests, behind, gaps, seconds;
        std::size_t failed = 0;
        for (std::size_t s = 0; s < outcomes_.size(); ++s) {
            const std::vector<double> values = objectives(outcomes_[s][contender]);
            std::vector<double> rivals;
            for (const auto& runs : outcomes_[s]) append(rivals, best(objectives(runs)));
            append(means, mean(values));
            append(deviations, deviation(values));
            append(bests, best(values));
            append(behind, gap(mean(values), best(rivals)));
            append(gaps, gap(mean(values), reference_.of(design_.subjects[s].file)));
            for (const Outcome& run : outcomes_[s][contender])
                seconds.push_back(run.effort.seconds);
            failed += design_.runs - values.size();
        }
        std::vector<Cell> row{design_.contenders[contender].name,
                              Figure{mean(means), 2},
                              Figure{mean(deviations), 2},
                              Figure{mean(bests), 2},
                              count(failed),
                              Figure{mean(seconds), 2},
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
        return std::abs(a - b) <= tolerance * scale ? 0 : sign_ * (a - b) / scale;
    }

    /// Runs on one instance say nothing of other instances, so they are paired only if it is alone.
    std::vector<double> paired_margins(std::size_t a, std::size_t b) const {
        std::vector<double> margins;
        if (outcomes_.size() > 1)
            for (const auto& subject : outcomes_) margins.push_back(margin(subject[a], subject[b]));
        else
            for (int run = 0; run < design_.runs; ++run)
                margins.push_back(margin({&outcomes_[0][a][run], 1}, {&outcomes_[0][b][run], 1}));
        return margins;
    }

    const Design& design_;
    const Outcomes& outcomes_;
    const Reference& reference_;
    double sign_;
};

}  // namespace

Analysis analyse(const Design& design, const Outcomes& outcomes, const Reference& reference) {
    const Analyst analyst(design, outcomes, reference);
    return {analyst.results(), analyst.instances(), analyst.methods(), analyst.tests()};
}

}  // namespace coevo::compare

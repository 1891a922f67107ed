#include "compare/differences.hpp"

#include <algorithm>
#include <cmath>

#include "base/skew_interval.hpp"

namespace coevo::compare {
namespace {

/// A few runs that happen to tie would show a difference to be exactly 0.
constexpr int fewest_runs_in_all = 8;

/// The leads, in percent, of the runs in which both have a solution. One scale serves all runs
/// of an instance.
std::vector<double> paired_leads(const std::vector<RunResult>& ours,
                                 const std::vector<RunResult>& theirs, double sign) {
    std::vector<double> leads;
    std::vector<double> scales;
    for (std::size_t run = 0; run < ours.size(); ++run) {
        const std::optional<double>& a = ours[run].objective;
        const std::optional<double>& b = theirs[run].objective;
        if (!a || !b) continue;
        leads.push_back(std::abs(*a - *b) <= tie_tolerance * std::abs(*b) ? 0 : sign * (*a - *b));
        scales.push_back(std::max(theirs[run].scale, std::abs(*b)));
    }
    const double scale = mean(scales).value_or(0);
    for (double& lead : leads) lead = 100 * lead / (scale > 0 ? scale : 1);
    return leads;
}

/// Runs on one instance say nothing of other instances, so they are samples only if it is alone.
Difference difference(const Design& design, const RunResults& results, std::size_t method,
                      std::size_t against) {
    Difference found{method, against};
    std::vector<double> samples;
    for (const auto& instance : results) {
        const std::vector<double> leads = paired_leads(instance[method], instance[against],
                                                       design.problem->spec().maximise ? 1 : -1);
        found.left_out += static_cast<int>(instance[method].size() - leads.size());
        if (results.size() == 1)
            samples = leads;
        else if (const std::optional<double> lead = mean(leads))
            samples.push_back(*lead);
    }
    found.samples = static_cast<int>(samples.size());
    found.percent = mean(samples);
    // Bonferroni's bound holds whatever decides to stop, the other methods' results included.
    found.interval =
        skew_aware_interval(samples, 1 - 0.05 / static_cast<double>(looks(design).size()));
    return found;
}

}  // namespace

std::vector<int> looks(const Design& design) {
    std::vector<int> all;
    const auto instances = static_cast<int>(design.instances.size());
    if (design.until_clear)
        for (int runs = (fewest_runs_in_all + instances - 1) / instances; runs < design.runs;
             runs *= 2)
            all.push_back(runs);
    all.push_back(design.runs);
    return all;
}

std::vector<Difference> differences(const Design& design, const RunResults& results) {
    std::vector<Difference> all;
    for (std::size_t a = 0; a < design.methods.size(); ++a)
        for (std::size_t b = 0; b < design.methods.size(); ++b)
            if (design.against ? b == design.against && a != b : a < b)
                all.push_back(difference(design, results, a, b));
    return all;
}

std::string_view verdict_of(const Difference& difference, double negligible) {
    if (!difference.interval) return "unclear";
    const auto [mean, low, high] = *difference.interval;
    if (low > 0) return "better";
    if (high < 0) return "worse";
    return low >= -negligible && high <= negligible ? "negligible" : "unclear";
}

bool all_settled(const Design& design, const RunResults& results) {
    return std::ranges::none_of(differences(design, results), [&](const Difference& each) {
        return verdict_of(each, design.negligible) == "unclear";
    });
}

}  // namespace coevo::compare

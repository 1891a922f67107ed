#include "core/method/evidence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/skew_interval.hpp"

namespace coevo {

std::string describe_reward_lead(const Interval& lead) {
    const char* verdict = lead.low > 0 ? "better" : lead.high < 0 ? "worse" : "no clear difference";
    return fmt::format("{}, {} points", verdict, describe_lead(in_points(lead)));
}

std::vector<std::string> leads_by_size(const std::vector<double>& leads,
                                       const std::vector<int>& sizes) {
    std::map<int, std::vector<double>> by_size;
    for (std::size_t at = 0; at < leads.size(); ++at) by_size[sizes[at]].push_back(leads[at]);
    std::vector<std::string> lines;
    std::vector<double> group;
    int smallest = 0;
    for (const auto& [size, of_size] : by_size) {
        if (group.empty()) smallest = size;
        group.insert(group.end(), of_size.begin(), of_size.end());
        if (group.size() < std::max<std::size_t>(3, leads.size() / 4) &&
            size != by_size.rbegin()->first)
            continue;
        const std::optional<Interval> lead = skew_aware_interval(group);
        if (lead && group.size() < leads.size())
            lines.push_back(fmt::format("At size {}{}: {}.", smallest,
                                        size > smallest ? fmt::format(" to {}", size) : "",
                                        describe_reward_lead(*lead)));
        group.clear();
    }
    return lines;
}

std::vector<std::string> leads_by_kind(const std::vector<double>& leads,
                                       const std::vector<std::vector<std::string>>& kinds) {
    std::map<std::string, std::vector<double>> by_kind;
    for (std::size_t at = 0; at < kinds.size(); ++at)
        for (const std::string& kind : kinds[at]) by_kind[kind].push_back(leads[at]);
    std::multimap<double, std::string, std::greater<>> by_lead;
    for (const auto& [kind, group] : by_kind) {
        const std::optional<Interval> lead = skew_aware_interval(group);
        if (lead && group.size() >= 3 && group.size() < leads.size())
            by_lead.emplace(lead->mean, fmt::format("On instances of the kind \"{}\": {}.", kind,
                                                    describe_reward_lead(*lead)));
    }
    std::vector<std::string> lines;
    for (const auto& [lead, line] : by_lead) lines.push_back(line);
    if (lines.size() > 4) lines.erase(lines.begin() + 2, lines.end() - 2);
    return lines;
}

std::vector<std::string> comparisons_of(const OperatorRecord& record) {
    std::vector<std::string> lines = record.findings;
    if (record.parent_lead)
        lines.insert(lines.begin(), "Against its parent, on the same cases: " +
                                        describe_reward_lead(*record.parent_lead) + ".");
    return lines;
}

std::optional<Interval> contribution(const RunState& state, int component) {
    const auto losses = state.contributions.find(component);
    return losses == state.contributions.end() ? std::nullopt : skew_aware_interval(losses->second);
}

bool is_idle(const std::vector<Interval>& contributions, int component) {
    constexpr double small_share = 0.2;
    const Interval largest = std::ranges::max(contributions, {}, &Interval::mean);
    return largest.low > 0 && contributions.at(component).high < small_share * largest.mean;
}

OperatorView view_of(const RunState& state, const OperatorRecord& record) {
    OperatorView view{.component = record.component,
                      .source = record.source,
                      .idea = record.idea,
                      .score = record.score,
                      .rank = record.rank,
                      .acceptance_rate = record.acceptance_rate(),
                      .work_share = record.work_share(),
                      .faults = record.faults,
                      .last_fault = record.last_fault};
    std::vector<std::string>& evidence = view.evidence;
    evidence = comparisons_of(record);
    if (const auto added = contribution(state, record.component);
        added && std::ranges::count(state.record.leader, record.id) > 0)
        evidence.push_back("The leading team against itself without this component's operator: " +
                           describe_reward_lead(*added) + ".");
    if (!record.learned.empty()) {
        const auto shown =
            std::span(record.learned).first(std::min<std::size_t>(record.learned.size(), 8));
        evidence.push_back(fmt::format("The tuner changed: {}.", fmt::join(shown, "; ")));
    }
    return view;
}

}  // namespace coevo

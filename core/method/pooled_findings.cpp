#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/skew_interval.hpp"
#include "core/method/evidence.hpp"
#include "core/method/pooled.hpp"
#include "core/method/populations.hpp"

// The part of the pooled scheme that keeps what a challenge showed of the newcomers.
namespace coevo {
namespace {

constexpr std::size_t remembered_failures = 12;

}  // namespace

/// A composer's parent is run for this only when it is the leader.
void Pooled::compare_newcomers() {
    const TeamIds held = contestants_.front().team;
    std::map<TeamIds, Contestant> known;
    for (const Contestant& contestant : contestants_) known[contestant.team] = contestant;
    comparisons_.clear();
    for (auto& [id, child] : state_.operators) {
        const auto own = known.find(with_member(held, child.component, id));
        if (!is_new(id) || child.faults > 0 || own == known.end()) continue;
        const OperatorId parent = first_parent(state_, child);
        if (parent == 0 && !by_model(child)) continue;
        const bool against_leader = parent == 0 || parent == predecessor_[child.component];
        const OperatorId rival = against_leader ? held[child.component] : parent;
        const TeamIds team = with_member(held, child.component, rival);
        Contestant& elder = known.try_emplace(team, Contestant{team}).first->second;
        const std::vector<double>& rewards = own->second.rewards;
        if (by_model(child) && stands(state_, team))
            challenge().extend({&elder}, static_cast<int>(rewards.size()), teams_);
        const std::vector<double> leads = differences(rewards, elder.rewards);
        const std::optional<Interval> lead = skew_aware_interval(leads);
        if (parent != 0) child.parent_lead = lead;
        if (!lead) continue;
        child.findings = findings_of(child, leads);
        if (parent == 0)
            child.findings.insert(
                child.findings.begin(),
                "Against the operator that led when it was written, on the same cases: " +
                    describe_reward_lead(*lead) + ".");
        if (by_model(child)) comparisons_[id] = {rival, *lead};
    }
}

std::optional<Interval> Pooled::joint_lead(const OperatorRecord& child) const {
    const auto written_together = [&](OperatorId id) {
        return is_new(id) && state_.operators.at(id).attempt == child.attempt;
    };
    for (const Contestant& contestant : contestants_)
        if (std::ranges::count_if(contestant.team, written_together) > 1)
            return skew_aware_interval(
                differences(contestant.rewards, contestants_.front().rewards));
    return std::nullopt;
}

std::vector<std::string> Pooled::findings_of(const OperatorRecord& child,
                                             const std::vector<double>& leads) {
    std::vector<int> sizes;
    std::vector<std::vector<std::string>> kinds;
    for (int at = 0; at < std::ssize(leads); ++at) {
        const Case on{Role::training, first_case() + at};
        sizes.push_back(trials_.size(on));
        if (by_model(child)) kinds.push_back(trials_.kinds(on));
    }
    std::vector<std::string> findings = leads_by_size(leads, sizes);
    std::ranges::move(leads_by_kind(leads, kinds), std::back_inserter(findings));
    if (const std::optional<Interval> together = joint_lead(child))
        findings.insert(findings.begin(),
                        "With the partners that were written with it, against the team before: " +
                            describe_reward_lead(*together) + ".");
    return findings;
}

void Pooled::remember_failures() {
    std::vector<std::string>& failed = state_.experience.failed_ideas;
    for (const auto& [id, record] : state_.operators) {
        if (!is_new(id) || !by_model(record) || id == state_.record.leader[record.component])
            continue;
        // What was written as a team is judged as one.
        std::optional<Interval> lead = joint_lead(record);
        const std::string idea =
            (lead ? "the team" : info_.components[record.component]) + ": " + record.idea;
        if (!lead && comparisons_.contains(id)) lead = comparisons_.at(id).lead;
        if (record.faults == 0 && (!lead || lead->mean > 0)) continue;
        const std::string line = fmt::format(
            "{} ({})", idea, record.faults > 0 ? "it faulted" : describe_reward_lead(*lead));
        if (std::ranges::count(failed, line) == 0) failed.insert(failed.begin(), line);
    }
    failed.resize(std::min(failed.size(), remembered_failures));
}

/// Of the clear differences, one between two of a model's operators teaches more than one from a
/// seed, and then the larger one does.
void Pooled::choose_contrast() {
    Experience& experience = state_.experience;
    experience.contrast.clear();
    experience.contrast_lead.reset();
    std::pair<bool, double> most{false, 0};
    for (const auto& [id, comparison] : comparisons_) {
        const auto& [rival, lead] = comparison;
        const std::pair worth(by_model(state_.operators.at(rival)), std::abs(lead.mean));
        if ((lead.low <= 0 && lead.high >= 0) || worth <= most) continue;
        most = worth;
        Interval ahead = lead;
        experience.contrast = {id, rival};
        if (lead.mean < 0) {
            ahead.mean = -lead.mean;
            ahead.low = -lead.high;
            ahead.high = -lead.low;
            experience.contrast = {rival, id};
        }
        experience.contrast_lead = ahead;
    }
}

}  // namespace coevo

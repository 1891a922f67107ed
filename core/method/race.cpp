#include "core/method/race.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/skew_interval.hpp"
#include "core/method/populations.hpp"
#include "core/method/streams.hpp"

namespace coevo {

std::int64_t Race::first_case() const {
    return std::int64_t{state_.record.generation} * settings_.selection.fresh_cases;
}

void Race::begin() {
    entered_.clear();
    for (auto& [team, cases] : state_.observations)
        cases.erase(cases.begin(), cases.lower_bound(first_case()));
    std::erase_if(state_.observations, [](const auto& entry) { return entry.second.empty(); });
    state_.record.leader = leading_team(state_, components_);
}

void Race::evaluate(const Teams& born_together) {
    begin();
    Random random(settings_.seed, Stream::pairing, state_.record.generation);
    Teams entrants = born_together;
    TeamIds challenged;
    // A new leader offers new partners, so every operator gets another try beside them.
    for (int pass = 0; pass <= components_ && challenged != state_.record.leader; ++pass) {
        challenged = state_.record.leader;
        std::ranges::copy(challengers(random), std::back_inserter(entrants));
        race(std::exchange(entrants, {}));
        if (pass == 0) race(thompson_teams(random));
        if (settings_.ablation.random_pairing) break;
    }
}

void Race::evaluate_all() {
    constexpr std::size_t most_teams = 27;
    Teams teams{{}};
    for (int component = 0; component < components_; ++component) {
        Teams longer;
        for (const TeamIds& team : teams)
            for (const OperatorRecord* record : population(state_, component))
                longer.emplace_back(team).push_back(record->id);
        teams = std::move(longer);
        if (teams.size() > most_teams) return evaluate({});
    }
    begin();
    race(teams);
}

void Race::race(Teams alive) {
    TeamIds& leader = state_.record.leader;
    entered_.insert(leader);
    std::erase_if(alive, [&](const TeamIds& team) { return !entered_.insert(team).second; });
    const auto hopeless = [&](const TeamIds& team, const TeamIds& rival) {
        const Sample lead = advantage(team, rival);
        return team != rival && lead.count() >= 2 &&
               lead.mean() + settings_.selection.race_margin * std::sqrt(lead.mean_variance()) <= 0;
    };
    for (int target = settings_.selection.race_first;; target *= 2) {
        std::vector<Match> matches = missing(leader, window());
        for (const TeamIds& team : alive)
            if (!faulted(team))
                std::ranges::copy(missing(team, target), std::back_inserter(matches));
        const std::vector<Observation> observations = teams_.train(matches);
        for (std::size_t at = 0; at < matches.size(); ++at)
            state_.observations[matches[at].team][matches[at].number] = observations[at];

        std::erase_if(alive, [&](const TeamIds& team) { return faulted(team); });
        std::map<TeamIds, double> leads;
        for (const TeamIds& team : alive) leads[team] = advantage(team, leader).mean();
        std::ranges::sort(alive, {},
                          [&](const TeamIds& team) { return std::pair(-leads[team], team); });
        if (alive.empty()) return;
        const TeamIds front = alive.front();
        if (target >= window()) {
            if (leads[front] > 0 || faulted(leader)) leader = front;
            return;
        }
        const std::size_t most = std::max<std::size_t>(2, (alive.size() + 1) / 2);
        std::erase_if(alive, [&](const TeamIds& team) {
            return hopeless(team, front) || (!faulted(leader) && hopeless(team, leader));
        });
        alive.resize(std::min(most, alive.size()));
    }
}

Race::Teams Race::challengers(Random& random) {
    Teams teams;
    for (const auto& [id, record] : state_.operators) {
        TeamIds& team = teams.emplace_back(state_.record.leader);
        for (int other = 0; other < components_ && settings_.ablation.random_pairing; ++other) {
            const auto partners = population(state_, other);
            team[other] = partners[random.below(partners.size())]->id;
        }
        team[record.component] = id;
    }
    return teams;
}

Race::Teams Race::thompson_teams(Random& random) {
    const auto& reference = state_.observations.at(state_.record.leader);
    std::vector<std::vector<OperatorRecord*>> members;
    std::vector<std::vector<Sample>> arms;
    for (int component = 0; component < components_; ++component) {
        members.push_back(population(state_, component));
        std::erase_if(members.back(), [&](const OperatorRecord* record) {
            return record->faults > 0 && record->id != state_.record.leader[component];
        });
        arms.emplace_back();
        for (const OperatorRecord* record : members.back()) {
            Sample& arm = arms.back().emplace_back();
            for (const auto& [team, cases] : state_.observations) {
                if (team[component] != record->id || settings_.ablation.random_pairing) continue;
                for (const auto& [number, seen] : cases)
                    if (!seen.fault)
                        arm.add(seen.credits.at(component) - reference.at(number).reward);
            }
        }
    }
    std::set<TeamIds> drawn;
    const int wanted = settings_.selection.draws;
    for (int attempt = 0; attempt < 20 * wanted && std::ssize(drawn) < wanted; ++attempt) {
        TeamIds team;
        for (int component = 0; component < components_; ++component)
            team.push_back(members[component][thompson_choice(arms[component],
                                                              settings_.selection.epsilon, random)]
                               ->id);
        if (!entered_.contains(team)) drawn.insert(team);
    }
    return {drawn.begin(), drawn.end()};
}

void Race::credit() {
    const TeamIds& leader = state_.record.leader;
    Sample level;
    for (const auto& [number, seen] : state_.observations.at(leader)) level.add(seen.reward);
    state_.record.leader_score = level.mean();
    // A team that dropped out on few cases may look better than the leader on those; it lost.
    const auto score = [&](const Sample& lead) {
        return level.mean() + std::min(0.0, lead.mean() * std::abs(lead.mean()));
    };

    for (auto& [id, record] : state_.operators) record.score.reset();
    for (const TeamIds& team : entered_) {
        if (!state_.observations.contains(team)) continue;  // It was out before it ran.
        TeamRecord& record = state_.teams.at(team);
        const Sample lead = advantage(team, leader);
        record.generation = state_.record.generation;
        record.trajectories = lead.count();
        record.score = faulted(team) ? std::nullopt : std::optional(score(lead));
        // An operator is as good as its best team in which it was not at fault.
        for (int member = 0; member < components_; ++member) {
            const Sample own = advantage(team, leader, member);
            const bool guilty =
                state_.operators.at(team[member]).faults > 0 ||
                std::ranges::any_of(state_.observations.at(team),
                                    [&](const auto& entry) { return entry.second.fault == -1; });
            std::optional<double>& best = state_.operators.at(team[member]).score;
            if (!guilty && own.count() > 0 && score(own) > best) best = score(own);
        }
    }
    for (auto& [id, record] : state_.operators) {
        if (record.born < state_.record.generation || record.parents.empty()) continue;
        TeamIds child = leader;
        child[record.component] = id;
        record.parent_lead = lead_over_parent(child, record);
    }
    rank_operators(state_, leader);
}

std::vector<Match> Race::missing(const TeamIds& team, int target) const {
    const auto known = state_.observations.find(team);
    const bool any = known != state_.observations.end();
    std::vector<Match> matches;
    const std::int64_t newest = first_case() + window() - 1;
    for (auto number = newest; number > newest - std::min(target, window()); --number)
        if (!any || !known->second.contains(number)) matches.push_back({team, number});
    return matches;
}

bool Race::faulted(const TeamIds& team) const {
    return !stands(state_, team);
}

Sample Race::advantage(const TeamIds& team, const TeamIds& rival, int member) const {
    const auto& theirs = state_.observations.at(rival);
    Sample lead;
    for (const auto& [number, seen] : state_.observations.at(team))
        if (const auto other = theirs.find(number); other != theirs.end() && !seen.fault)
            lead.add(signed_root((member < 0 ? seen.reward : seen.credits.at(member)) -
                                 other->second.reward));
    return lead;
}

std::optional<Interval> Race::lead_over_parent(const TeamIds& team,
                                               const OperatorRecord& child) const {
    TeamIds elder = team;
    elder[child.component] = first_parent(state_, child);
    if (!state_.observations.contains(team) || !state_.observations.contains(elder)) return {};
    const auto& theirs = state_.observations.at(elder);
    std::vector<double> leads;
    for (const auto& [number, seen] : state_.observations.at(team))
        if (theirs.contains(number)) leads.push_back(seen.reward - theirs.at(number).reward);
    return skew_aware_interval(leads);
}

int Race::lookahead() const {
    return std::min(window(), std::max(2 * settings_.selection.race_first, trials_.slots()));
}

void Race::anticipate() {
    begin();
    const auto expect = [&](const TeamIds& team, int target, int rank) {
        for (const Match& match : missing(team, target))
            trials_.anticipate({{Role::training, match.number}, sources_of(state_, team)}, rank);
    };
    expect(state_.record.leader, window(), 0);
    if (settings_.ablation.random_pairing) return;
    Random unused(0, Stream::pairing);
    for (const TeamIds& team : challengers(unused)) {
        expect(team, settings_.selection.race_first, 0);
        expect(team, lookahead(), lookahead());
    }
}

void Race::anticipate(const Team& team) const {
    for (int age = 0; age < lookahead() && !settings_.ablation.random_pairing; ++age)
        trials_.anticipate({{Role::training, first_case() + window() - 1 - age}, team}, age);
}

}  // namespace coevo

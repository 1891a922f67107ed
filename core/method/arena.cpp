#include "core/method/arena.hpp"

#include <algorithm>
#include <cmath>

#include "core/method/populations.hpp"

namespace coevo {
namespace {

// Counters are the claims of untrusted code.
double believable(double gain) {
    return gain > 0 && gain < 1e300 ? gain : 0;
}
std::int64_t believable(std::int64_t count) {
    return std::clamp<std::int64_t>(count, 0, std::int64_t{1} << 40);
}

}  // namespace

Observation observe(const Outcome& outcome, int components, const Settings::Selection& weights) {
    const auto& counters = outcome.counters.operators;
    double total = 0;
    double suggested = 0;
    for (int component = 0; component < components; ++component) {
        suggested += believable(counters[component].suggested_gain);
        total += believable(counters[component].direct_gain);
    }
    total += suggested;
    const auto credit = [&](double own, double own_weight, double others_weight) {
        if (total == 0) return outcome.reward;
        const double change = (own_weight - 1) * own + (others_weight - 1) * (suggested - own);
        return outcome.reward * (1 + change / total);
    };
    Observation observation{.reward = credit(0, 1, weights.team_suggestion_weight)};
    for (int component = 0; component < components; ++component)
        observation.credits.push_back(credit(believable(counters[component].suggested_gain),
                                             weights.own_suggestion_weight,
                                             weights.partner_suggestion_weight));
    if (outcome.fault) observation.fault = outcome.fault->component;
    return observation;
}

TeamRecord& Arena::book(const TeamIds& team, const Outcome& outcome) {
    ++state_.record.trajectories;
    const double work = static_cast<double>(believable(outcome.counters.work));
    for (int component = 0; component < std::ssize(team); ++component) {
        OperatorRecord& record = state_.operators.at(team[component]);
        const OperatorCounters& counters = outcome.counters.operators[component];
        ++record.trajectories;
        record.calls += believable(counters.calls);
        record.accepted += std::min(believable(counters.accepted), believable(counters.calls));
        if (work > 0) record.work_share_sum += std::min(1.0, believable(counters.work) / work);
        if (outcome.fault && outcome.fault->component == component) {
            ++record.faults;
            record.last_fault = outcome.fault->message;
        }
    }
    if (outcome.fault) {
        ++state_.record.faults;
        repeatable_ = repeatable_ && outcome.fault->repeatable;
    }
    TeamRecord& record = state_.teams[team];
    record.members = team;
    return record;
}

std::vector<Observation> Arena::train(const std::vector<Match>& matches) {
    std::vector<Trial> trials;
    for (const Match& match : matches)
        trials.push_back({{Role::training, match.training_case}, sources_of(state_, match.team)});
    std::vector<Observation> observations;
    for (const Outcome& outcome : trials_.run(trials)) {
        const TeamIds& team = matches[observations.size()].team;
        TeamRecord& record = book(team, outcome);
        record.generation = state_.record.generation;
        if (outcome.fault) ++record.faults;
        state_.record.time.training += outcome.seconds;
        observations.push_back(
            observe(outcome, static_cast<int>(team.size()), settings_.selection));
    }
    return observations;
}

void Arena::validate(const std::vector<TeamIds>& teams) {
    const int cases = trials_.cases(Role::validation);
    std::vector<TeamIds> unknown = teams;
    std::erase_if(unknown, [&](const TeamIds& team) { return state_.teams.at(team).validated; });
    std::vector<Trial> trials;
    for (const TeamIds& team : unknown)
        for (int number = 0; number < cases; ++number)
            trials.push_back({{Role::validation, number}, sources_of(state_, team)});
    int at = 0;
    for (const Outcome& outcome : trials_.run(trials)) {
        TeamRecord& record = book(unknown[at++ / cases], outcome);
        record.validated = true;
        record.validation_reward += outcome.reward / cases;
        record.validation_objective += outcome.objective / cases;
        if (outcome.fault) ++record.validation_faults;
        state_.record.time.validation += outcome.seconds;
    }
}

}  // namespace coevo

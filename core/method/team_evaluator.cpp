#include "core/method/team_evaluator.hpp"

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

Observation observe(const TrialResult& outcome, int components,
                    const Settings::Selection& weights) {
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

TeamRecord& TeamEvaluator::book(const TeamIds& team, const TrialResult& outcome) {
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
    if (outcome.fault) ++state_.record.faults;
    TeamRecord& record = state_.teams[team];
    record.members = team;
    return record;
}

std::vector<TrialResult> TeamEvaluator::run(Role role, const std::vector<Match>& matches) {
    std::map<OperatorId, Code> codes;
    std::vector<Trial> trials;
    for (const Match& match : matches) {
        Trial& trial = trials.emplace_back(Trial{{role, match.number}});
        for (const OperatorId id : match.team) {
            const OperatorRecord& member = state_.operators.at(id);
            if (!codes.contains(id)) codes[id] = families_.code_of(member.component, member.source);
            trial.add(codes[id]);
        }
    }
    std::vector<TrialResult> results = trials_.run(trials);
    TimeSplit& time = state_.record.time;
    for (std::size_t at = 0; at < results.size(); ++at) {
        TeamRecord& record = book(matches[at].team, results[at]);
        record.generation = state_.record.generation;
        if (results[at].fault) ++record.faults;
        (role == Role::training ? time.training : time.validation) += results[at].seconds;
    }
    return results;
}

std::vector<Observation> TeamEvaluator::train(const std::vector<Match>& matches) {
    std::vector<Observation> observations;
    for (const TrialResult& result : run(Role::training, matches))
        observations.push_back(
            observe(result, static_cast<int>(matches.front().team.size()), settings_.selection));
    return observations;
}

bool TeamEvaluator::passes_as_plain_code(const TeamIds& team) {
    std::map<OperatorId, std::future<Verdict>> pending;
    for (const OperatorId id : team) {
        const OperatorRecord& member = state_.operators.at(id);
        if (families_.code_of(member.component, member.source).values.empty()) continue;
        pending[id] = std::async(std::launch::async, [this, &member] {
            return families_.validate(member.component, Code{member.source}, Origin::stored);
        });
    }
    bool passes = true;
    for (auto& [id, pending_verdict] : pending) {
        const Verdict verdict = pending_verdict.get();
        const auto* rejection = std::get_if<Rejection>(&verdict);
        if (!rejection) continue;
        OperatorRecord& member = state_.operators.at(id);
        ++member.faults;
        member.last_fault = describe_rejection("as plain C++ it", *rejection);
        passes = false;
    }
    return passes;
}

void TeamEvaluator::validate(const std::vector<TeamIds>& teams) {
    const int cases = trials_.cases(Role::validation);
    std::vector<TeamIds> unknown = teams;
    for (const TeamIds& team : teams) state_.teams[team].members = team;
    std::erase_if(unknown, [&](const TeamIds& team) {
        return state_.teams.at(team).validated || !passes_as_plain_code(team);
    });
    std::vector<Trial> trials;
    for (const TeamIds& team : unknown)
        for (int number = 0; number < cases; ++number)
            trials.push_back({{Role::validation, number}, sources_of(state_, team)});
    int at = 0;
    for (const TrialResult& outcome : trials_.run(trials)) {
        TeamRecord& record = book(unknown[at++ / cases], outcome);
        record.validated = true;
        record.validation_rewards.push_back(outcome.reward);
        record.validation_reward += outcome.reward / cases;
        record.validation_objective += outcome.objective / cases;
        if (outcome.fault) ++record.validation_faults;
        state_.record.time.validation += outcome.seconds;
    }
}

}  // namespace coevo

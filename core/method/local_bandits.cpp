#include "core/method/local_bandits.hpp"

#include "core/method/bandits.hpp"
#include "core/method/populations.hpp"
#include "core/method/streams.hpp"

namespace coevo {

std::int64_t LocalBandits::first_case() const {
    return std::int64_t{state_.record.generation} * trials_.cases(Role::training);
}

void LocalBandits::evaluate(const std::vector<TeamIds>& /*born_together*/) {
    if (state_.record.generation == 0) {
        // The race that found the best seed team does not count.
        state_.observations.clear();
        for (auto& [members, team] : state_.teams) {
            team.score.reset();
            team.trajectories = 0;
        }
    }
    Random random(settings_.seed, Stream::pairing, state_.record.generation);
    const int instances = trials_.instances(Role::training);
    std::vector<std::map<OperatorId, Sample>> bandits(instances);
    const auto draw = [&](std::map<OperatorId, Sample>& bandit, int component) {
        const auto members = standing_population(state_, component);
        std::vector<Sample> arms;
        for (const OperatorRecord* record : members)
            arms.push_back(settings_.ablation.random_pairing ? Sample() : bandit[record->id]);
        return members[thompson_choice(arms, settings_.selection.epsilon, random)]->id;
    };
    rewards_.clear();
    for (int done = 0; done < trials_.cases(Role::training); done += instances) {
        std::vector<Match> restart;
        for (int instance = 0; instance < instances; ++instance) {
            Match& match = restart.emplace_back(Match{{}, first_case() + done + instance});
            for (int component = 0; component < components_; ++component)
                match.team.push_back(draw(bandits[instance], component));
        }
        const std::vector<Observation> observations = teams_.train(restart);
        for (int instance = 0; instance < instances; ++instance) {
            const TeamIds& team = restart[instance].team;
            const Observation& seen = observations[instance];
            rewards_.emplace_back(team, seen);
            for (int component = 0; component < components_ && !seen.fault; ++component)
                bandits[instance][team[component]].add(seen.credits[component]);
        }
    }
}

void LocalBandits::credit() {
    for (const auto& [members, seen] : rewards_) {
        if (seen.fault) continue;
        TeamRecord& team = state_.teams.at(members);
        const double mean = team.score.value_or(0);
        team.score = mean + (seen.reward - mean) / ++team.trajectories;
        for (int component = 0; component < components_; ++component) {
            OperatorRecord& record = state_.operators.at(members[component]);
            ++record.credits;
            record.credit_sum += seen.credits[component];
        }
    }
    for (auto& [id, record] : state_.operators) {
        record.score.reset();
        if (record.credits > 0 && record.faults == 0)
            record.score = record.credit_sum / static_cast<double>(record.credits);
    }
    rank_operators(state_);
    const std::vector<TeamIds> scored = teams_by_score(state_);
    state_.record.leader = scored.empty() ? rewards_.front().first : scored.front();
    state_.record.leader_score = state_.teams.at(state_.record.leader).score.value_or(0);
}

void LocalBandits::anticipate() {
    for (int at = 0; at < trials_.cases(Role::training); ++at)
        trials_.anticipate({{Role::training, first_case() + at}, {}}, at);
}

}  // namespace coevo

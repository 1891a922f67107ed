#include "core/method/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "core/method/populations.hpp"
#include "core/method/streams.hpp"

namespace coevo {
namespace {

/// The noise of one standardised reward, as a multiple of the variance between independent draws.
constexpr double noise = 6;
/// The width of the confidence bound, in standard deviations.
constexpr double optimism = 2;
/// The pooled scheme's challenges and contributions come to about this many trajectories a case.
constexpr int extra_teams = 4;

/// The posterior mean of an operator's effect on standardised rewards.
double rating(const OperatorRecord& record) {
    return record.credit_sum / (static_cast<double>(record.credits) + noise);
}

double bound(const OperatorRecord& record, double width) {
    return rating(record) + width / std::sqrt(static_cast<double>(record.credits) + noise);
}

}  // namespace

int Sampling::teams_a_case() const {
    return settings_.tuning.variants + extra_teams;
}

bool Sampling::draws(int component) const {
    return evolves(component) && families_.grammar(component).family;
}

std::optional<int> Sampling::replaced(int component) const {
    return draws(component) ? std::nullopt : Selection::replaced(component);
}

std::vector<Sampling::Arm*> Sampling::choose(int component, Arms& arms, CompiledChoices& compiled,
                                             Random& random) {
    std::vector<Arm*> chosen;
    for (Arm& arm : arms)
        if (arm.record.faults == 0) chosen.push_back(&arm);
    std::ranges::stable_sort(chosen, std::greater(),
                             [](const Arm* arm) { return bound(arm->record, optimism); });
    const std::size_t wanted = teams_a_case();
    if (draws(component))
        std::erase_if(chosen, [](const Arm* arm) {
            return bound(arm->record, optimism) < bound({}, optimism);
        });
    chosen.resize(std::min(chosen.size(), wanted));
    while (chosen.size() < wanted && draws(component)) {
        const std::vector<int> given = compiled.next(random);
        BlindChooser chooser(random, given);
        Variant variant = families_.grammar(component).family->make(chooser);
        compiled.add(chooser.compiled());
        chosen.push_back(
            &arms.emplace_back(record_of(component, variant, "create"), std::move(variant.code)));
        ++state_.record.candidates;
    }
    if (chosen.empty()) chosen.push_back(&arms.front());
    for (std::size_t at = 0; chosen.size() < wanted; ++at) chosen.push_back(chosen[at]);
    random.shuffle(chosen);
    return chosen;
}

/// A standardised reward is taken as the case's level plus the sum of the members' effects.
void Sampling::rate(const std::vector<std::vector<Arm*>>& chosen,
                    const std::vector<std::optional<double>>& rewards) {
    std::vector<double> surprises = standardise(rewards);
    std::vector<std::vector<double>> ratings(chosen.size());
    Sample level;
    for (std::size_t team = 0; team < surprises.size(); ++team) {
        for (std::size_t member = 0; member < chosen.size(); ++member)
            surprises[team] -= ratings[member].emplace_back(rating(chosen[member][team]->record));
        level.add(surprises[team]);
        if (rewards[team]) level_.add(*rewards[team]);
    }
    for (std::size_t member = 0; member < chosen.size(); ++member)
        for (std::size_t team = 0; team < surprises.size(); ++team) {
            OperatorRecord& record = chosen[member][team]->record;
            ++record.trajectories;
            ++record.credits;
            record.credit_sum += ratings[member][team] + surprises[team] - level.mean();
        }
}

void Sampling::evaluate(const std::vector<TeamIds>& /*born_together*/) {
    Random random(settings_.seed, Stream::tuning, state_.record.generation);
    state_.observations.clear();
    level_ = {};
    for (int component = 0; component < components_; ++component)
        if (draws(component) && state_.record.generation > 0)
            std::ranges::move(prune_population(state_, component, teams_a_case() + extra_teams),
                              std::back_inserter(dropped_));
    std::vector<Arms> arms(components_);
    for (const auto& [id, record] : state_.operators)
        arms[record.component].emplace_back(record,
                                            families_.code_of(record.component, record.source));
    std::vector<CompiledChoices> compiled(components_);
    Effort effort;
    for (int at = 0; at < learning_cases(); ++at) {
        std::vector<std::vector<Arm*>> chosen;
        std::vector<Trial> trials(teams_a_case(), Trial{{Role::training, first_case() + at}});
        for (int component = 0; component < components_; ++component) {
            chosen.push_back(choose(component, arms[component], compiled[component], random));
            for (std::size_t team = 0; team < trials.size(); ++team)
                trials[team].add(chosen.back()[team]->code);
        }
        std::vector<std::optional<double>> rewards;
        for (const TrialResult& result : tuner_.try_out(trials, effort)) {
            if (result.fault && result.fault->component >= 0 &&
                result.fault->component < components_) {
                OperatorRecord& culprit = chosen[result.fault->component][rewards.size()]->record;
                ++culprit.faults;
                culprit.last_fault = result.fault->message;
            }
            rewards.push_back(result.sound_reward());
        }
        rate(chosen, rewards);
    }
    effort.book(state_.record);
    for (Arms& of_component : arms) keep_best(of_component);
}

void Sampling::keep_best(Arms& arms) {
    arms.sort([](const Arm& a, const Arm& b) {
        return std::pair(-a.record.faults, bound(a.record, 1)) >
               std::pair(-b.record.faults, bound(b.record, 1));
    });
    const int room = teams_a_case() + extra_teams;
    int rank = 0;
    for (Arm& arm : arms) {
        arm.record.rank = ++rank;
        if (arm.record.id != 0)
            state_.operators.at(arm.record.id) = arm.record;
        else if (rank <= room && arm.record.faults == 0)
            enrol(state_, arm.record);
    }
}

void Sampling::credit() {
    // A rating is in standard deviations of a case's rewards; a point stands in for one.
    constexpr double point = 0.01;
    for (auto& [members, team] : state_.teams) team.score.reset();
    for (auto& [id, record] : state_.operators)
        record.score = level_.mean() + point * bound(record, -0.5);
    rank_operators(state_);
    state_.record.leader.clear();
    const TeamIds leader = state_.record.leader = leading_team(state_, components_);
    TeamRecord& team = state_.teams[leader];
    team.members = leader;
    team.generation = state_.record.generation;
    team.score = state_.record.leader_score = level_.mean();
}

}  // namespace coevo

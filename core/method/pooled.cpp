#include "core/method/pooled.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/method/evidence.hpp"
#include "core/method/populations.hpp"
#include "core/method/streams.hpp"

namespace coevo {
namespace {

/// In standard errors.
constexpr double composer_handicap = 2;
/// A lead counts as if this many more cases had shown none.
constexpr double doubt = 4;
constexpr int contribution_cases = 3;
constexpr std::size_t remembered_contributions = 24;
/// An idle component is bred once in so many generations.
constexpr int idle_period = 4;

double sum(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

std::optional<int> Pooled::replaced(int component) const {
    const int usual = settings_.breeding.prune;
    std::vector<Interval> contributions;
    for (int each = 0; each < components_; ++each) {
        const std::optional<Interval> added = contribution(state_, each);
        if (!added) return usual;
        contributions.push_back(*added);
    }
    int idle = 0;
    int busy = 0;
    for (int each = 0; each < components_; ++each)
        if (evolves(each)) ++(is_idle(contributions, each) ? idle : busy);
    if (busy == 0 || state_.record.generation % idle_period == 0) return usual;
    if (is_idle(contributions, component)) return 0;
    // A model's requests go to the others. The composer's are better saved.
    const int more = info_.used_model ? usual * idle / busy : 0;
    return std::max(usual, std::min(usual + more, settings_.breeding.population - 2));
}

bool Pooled::wants_validation() const {
    return winner_ != 0 || FreshCases::wants_validation();
}

void Pooled::evaluate(const std::vector<TeamIds>& born_together) {
    Random random(settings_.seed, Stream::tuning, state_.record.generation);
    predecessor_ = state_.record.leader = leading_team(state_, components_);
    if (state_.record.generation == 0) adopt_seed_scores();
    std::vector<TeamIds> challengers = newcomers(born_together);
    for (const TeamIds& team : challengers) tune_briefly(team, random);
    std::ranges::copy(succeed(tune_leader(random)), std::back_inserter(challengers));
    hold_challenge(challengers, random);
    compare_newcomers();
    measure_contributions();
}

bool Pooled::is_new(OperatorId id) const {
    const OperatorRecord& record = state_.operators.at(id);
    return record.born == state_.record.generation && record.action != "seed" &&
           record.action != tuned_action;
}

bool Pooled::by_model(const OperatorRecord& record) const {
    for (std::size_t at = 0; at < info_.writers.size(); ++at)
        if (info_.writers[at] == record.writer) return info_.writer_is_model[at];
    return false;
}

bool Pooled::by_composer(const OperatorRecord& record) const {
    return !record.writer.empty() && !by_model(record);
}

Learner Pooled::fixed(OperatorId id) {
    const OperatorRecord& record = state_.operators.at(id);
    return {.fixed = families_.code_of(record.component, record.source)};
}

void Pooled::adopt_seed_scores() {
    state_.observations.clear();
    for (auto& [id, record] : state_.operators) {
        if (!record.score) continue;
        record.credits = settings_.selection.race_first;
        record.credit_sum =
            (*record.score - state_.record.leader_score) * settings_.selection.race_first;
    }
}

std::vector<TeamIds> Pooled::newcomers(const std::vector<TeamIds>& born_together) const {
    std::vector<TeamIds> teams = born_together;
    for (const auto& [id, record] : state_.operators)
        if (is_new(id)) teams.push_back(with_member(predecessor_, record.component, id));
    return teams;
}

Challenge Pooled::challenge() const {
    return {{Role::training, first_case()},
            settings_.selection.race_first,
            trials_.cases(Role::training),
            settings_.selection.race_margin};
}

/// Within the composer's own work, the pooled evidence outweighs a few cases either way.
double Pooled::handicap(const OperatorRecord& challenger) {
    const int component = challenger.component;
    if (!families_.grammar(component).family ||
        !by_composer(state_.operators.at(state_.record.leader[component])) || by_model(challenger))
        return 0;
    const bool learned =
        challenger.action == tuned_action && challenger.born == state_.record.generation;
    return learned ? -composer_handicap : composer_handicap;
}

std::vector<Contestant> Pooled::enter(const std::vector<TeamIds>& challengers, Random& random) {
    const TeamIds& leader = state_.record.leader;
    const auto family = [&](OperatorId id) { return families_.name_of(state_.operators.at(id)); };
    std::vector<TeamIds> teams = challengers;
    // The best of the older rivals meets new cases, or it would stay as unlucky as it once was.
    for (int component = 0; component < components_; ++component)
        for (const OperatorRecord* record : standing_population(state_, component)) {
            if (is_new(record->id) || handicap(*record) != 0 ||
                family(record->id) == family(leader[component]))
                continue;
            teams.push_back(with_member(predecessor_, component, record->id));
            break;
        }
    std::vector<Contestant> contestants{{leader}};
    for (TeamIds team : teams) {
        Sample handicaps;
        for (int component = 0; component < components_; ++component) {
            if (team[component] != predecessor_[component]) {
                handicaps.add(handicap(state_.operators.at(team[component])));
            } else if (settings_.ablation.random_pairing) {
                const auto partners = standing_population(state_, component);
                team[component] = partners[random.below(partners.size())]->id;
            } else {
                team[component] = leader[component];
            }
        }
        if (std::ranges::count(contestants, team, &Contestant::team) == 0)
            contestants.push_back({team, handicaps.mean()});
    }
    return contestants;
}

void Pooled::hold_challenge(const std::vector<TeamIds>& challengers, Random& random) {
    TeamIds& leader = state_.record.leader;
    contestants_ = enter(challengers, random);
    winner_ = challenge().run(contestants_, state_, teams_);
    if (!stands(state_, leader) && leader != predecessor_) {
        leader = predecessor_;
        return hold_challenge(challengers, random);
    }
    leader = contestants_[winner_].team;
}

void Pooled::measure_contributions() {
    const Contestant& leader = contestants_[winner_];
    std::vector<Code> team;
    for (const OperatorId id : leader.team) team.push_back(fixed(id).fixed);
    const int cases = std::min(contribution_cases, static_cast<int>(leader.rewards.size()));
    // Another kind of operator in the lead changes what each adds.
    if (winner_ != 0 && leader.handicap == 0) state_.contributions.clear();
    Effort effort;
    int component = 0;
    for (const auto& results : leave_one_out_.run(team, {Role::training, first_case()}, cases)) {
        std::vector<double>& losses = state_.contributions[component++];
        for (int at = 0; at < cases; ++at) {
            effort.add(results[at]);
            if (!results[at].fault) losses.push_back(leader.rewards[at] - results[at].reward);
        }
        while (losses.size() > remembered_contributions) losses.erase(losses.begin());
    }
    effort.book(state_.record);
}

/// Every score is the leader's mean reward on this generation's cases, plus a lead over the leader.
void Pooled::credit() {
    const Contestant& holder = contestants_.front();
    const Contestant& winner = contestants_[winner_];
    const double level = state_.record.leader_score = mean(winner.rewards).value_or(0);
    const double step = mean(differences(winner.rewards, holder.rewards)).value_or(0);
    for (auto& [members, team] : state_.teams) team.score.reset();
    std::set<OperatorId> credited;
    for (const Contestant& contestant : contestants_) {
        if (contestant.rewards.empty() || !stands(state_, contestant.team)) continue;
        TeamRecord& team = state_.teams.at(contestant.team);
        team.trajectories = static_cast<int>(contestant.rewards.size());
        team.score = level + mean(differences(contestant.rewards, winner.rewards)).value_or(0);
    }
    // Teams of one change come last, and say most about that operator.
    for (auto contestant = contestants_.rbegin(); contestant != contestants_.rend(); ++contestant) {
        const std::vector<double> leads = differences(contestant->rewards, holder.rewards);
        for (const OperatorId id : contestant->team) {
            const bool held = std::ranges::count(holder.team, id) > 0;
            if (held || !stands(state_, contestant->team) || !credited.insert(id).second) continue;
            state_.operators.at(id).credits += std::ssize(leads);
            state_.operators.at(id).credit_sum += sum(leads);
        }
    }
    for (auto& [id, record] : state_.operators) {
        const int component = record.component;
        if (id == holder.team[component]) {
            record.credits = std::ssize(holder.rewards);
            record.credit_sum = 0;
        }
        const auto cases = static_cast<double>(record.credits);
        if (holder.team[component] != winner.team[component]) record.credit_sum -= cases * step;
        if (id == winner.team[component]) record.credit_sum = 0;
        // A predecessor moves up if its successor faults, but is the first to be pruned.
        if (id == predecessor_[component] && id != holder.team[component] &&
            id != winner.team[component])
            record.credits = 0;
        record.score.reset();
        if (record.credits > 0) record.score = level + record.credit_sum / (cases + doubt);
    }
    if (predecessor_ != holder.team && state_.teams.contains(predecessor_) && winner_ == 0)
        state_.teams.at(predecessor_).score = level;
    rank_operators(state_, winner.team);
    if (std::ranges::any_of(winner.team, [&](OperatorId id) { return is_new(id); }))
        state_.experience.last_win = state_.record.generation;
    remember_failures();
    choose_contrast();
    forget_dead_families();
}

void Pooled::forget_dead_families() {
    std::set<std::string> living;
    for (int component = 0; component < components_; ++component)
        living.insert(families_.grammar(component).name);
    for (const auto& [id, record] : state_.operators) living.insert(families_.name_of(record));
    std::erase_if(state_.beliefs, [&](const auto& entry) { return !living.contains(entry.first); });
}

}  // namespace coevo

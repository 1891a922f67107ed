#include "core/method/challenge.hpp"

#include <algorithm>
#include <cmath>

#include "core/method/populations.hpp"

namespace coevo {
namespace {

constexpr double winning_lead = 0.5;
constexpr double beyond_doubt = 3.5;
constexpr double endless_lead = 1e6;

}  // namespace

std::vector<double> differences(const std::vector<double>& rewards,
                                const std::vector<double>& others) {
    std::vector<double> leads;
    for (std::size_t at = 0; at < std::min(rewards.size(), others.size()); ++at)
        leads.push_back(rewards[at] - others[at]);
    return leads;
}

double lead_in_errors(const std::vector<double>& rewards, const std::vector<double>& others) {
    Sample lead;
    for (const double difference : differences(rewards, others))
        lead.add(std::abs(difference) > 1e-12 ? signed_root(difference) : 0);
    if (lead.mean() == 0) return 0;
    // Without any noise, the larger lead is still the better one.
    const double error = std::sqrt(lead.mean_variance());
    return lead.mean() / std::max(error, 1 / endless_lead);
}

bool is_clearly_worse(const std::vector<double>& rewards, const std::vector<double>& others) {
    return lead_in_errors(rewards, others) < -2;
}

void Challenge::extend(const std::vector<Contestant*>& contestants, int cases,
                       TeamEvaluator& teams) const {
    std::vector<Match> matches;
    std::vector<Contestant*> owners;
    for (Contestant* contestant : contestants)
        for (auto at = std::ssize(contestant->rewards); at < cases; ++at) {
            matches.push_back({contestant->team, first.number + at});
            owners.push_back(contestant);
        }
    const std::vector<TrialResult> results = teams.run(first.role, matches);
    for (std::size_t at = 0; at < results.size(); ++at)
        owners[at]->rewards.push_back(results[at].reward);
}

std::size_t Challenge::run(std::vector<Contestant>& contestants, RunState& state,
                           TeamEvaluator& teams) const {
    const auto is_out = [&](const Contestant* each) { return !stands(state, each->team); };
    Contestant* holder = &contestants.front();
    std::vector<Contestant*> alive;
    for (Contestant& each : contestants)
        if (&each != holder && !is_out(&each)) alive.push_back(&each);
    std::vector<Contestant*> dropped;
    const auto lead = [&](const Contestant* each) {
        return lead_in_errors(each->rewards, holder->rewards) - each->handicap;
    };
    const auto mean_lead = [&](const Contestant* each) {
        Sample roots;
        for (const double each_lead : differences(each->rewards, holder->rewards))
            roots.add(signed_root(each_lead));
        return roots.mean() - each->handicap * std::sqrt(roots.mean_variance());
    };
    for (int cases = std::min(first_round, most_cases);;) {
        std::vector<Contestant*> running = alive;
        running.push_back(holder);
        extend(running, cases, teams);
        if (is_out(holder)) alive.insert(alive.end(), dropped.begin(), dropped.end());
        std::erase_if(alive, is_out);
        if (alive.empty()) break;
        std::ranges::stable_sort(alive, std::greater(), mean_lead);
        Contestant* front = alive.front();
        if (is_out(holder)) {
            holder = front;
            alive.erase(alive.begin());
            dropped.clear();
            continue;
        }
        if (cases == most_cases) {
            if (lead(front) > winning_lead) holder = front;
            break;
        }
        if (cases > first_round && lead(front) > beyond_doubt) {
            holder = front;
            alive.erase(alive.begin());
        }
        const std::size_t room = (alive.size() + 1) / 2;
        std::vector<Contestant*> going_on;
        for (Contestant* each : alive) {
            const bool ties = lead(each) == -each->handicap && cases > first_round;
            const bool hopeful = lead(each) > -margin && !ties && going_on.size() < room;
            (hopeful ? going_on : dropped).push_back(each);
        }
        alive = std::move(going_on);
        if (alive.empty()) break;
        cases = std::min(2 * cases, most_cases);
    }
    return holder - contestants.data();
}

}  // namespace coevo

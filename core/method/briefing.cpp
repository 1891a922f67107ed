#include "core/method/briefing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/method/evidence.hpp"
#include "core/method/populations.hpp"

namespace coevo {
namespace {

constexpr int profiled_cases = 3;

std::string describe_budget(const Settings& settings, const Trials& trials, int components) {
    std::set<int> sizes;
    for (int number = 0; number < trials.instances(Role::training); ++number)
        sizes.insert(trials.size({Role::training, number}));
    const auto at_size = [&](int size) {
        const auto work = static_cast<double>(budget_for(settings, Role::training, size).work);
        return fmt::format("{:g} million units at size {}", work / 1e6, size);
    };
    std::string text = "A trajectory in training has " + at_size(*sizes.begin());
    if (sizes.size() > 1) text += ", and " + at_size(*sizes.rbegin());
    text +=
        fmt::format(". One call's share is 1/{} of that.", settings.trajectory.slices * components);
    if (settings.trajectory.iterations > 0)
        text += fmt::format(" It ends after {} calls of each operator at the latest.",
                            settings.trajectory.iterations);
    return text;
}

std::string describe_work(const WorkProfile& profile) {
    constexpr std::size_t most_functions = 6;
    std::vector<std::string> parts;
    for (const auto& [function, share] : profile)
        if (share >= 0.01 && parts.size() < most_functions)
            parts.push_back(fmt::format("{:.0f}% {}", 100 * share, function));
    return fmt::format("Its work by function: {}.", fmt::join(parts, ", "));
}

/// Each parent is profiled beside the leader's other operators.
class Profiles {
public:
    Profiles(const std::vector<Order*>& orders, RunState& state, int components, Trials& trials,
             std::int64_t first_case)
        : leader_(sources_of(state, leading_team(state, components))) {
        profiles_[leader_];
        for (const Order* order : orders)
            for (const OperatorView& parent : order->request.parents) profiles_[team_of(parent)];
        std::vector<Trial> wanted;
        for (const auto& [team, profile] : profiles_)
            for (int at = 0; at < profiled_cases; ++at)
                wanted.push_back({{Role::training, first_case + at}, team});
        const std::vector<TeamProfile> results = trials.profile(wanted);
        auto from = results.begin();
        for (auto& [team, profile] : profiles_) {
            profile = mean_profile({from, from + profiled_cases});
            from += profiled_cases;
        }
    }

    void add_to(WriteRequest& request) const {
        if (const std::optional<GainTimes>& gains = profiles_.at(leader_).gains)
            request.course.push_back("With the best team, " + describe_gains(*gains) + ".");
        for (OperatorView& view : request.parents) add_to(view);
        for (OperatorView& view : request.partners) add_to(view);
    }

private:
    Team team_of(const OperatorView& view) const {
        Team team = leader_;
        team[view.component] = view.source;
        return team;
    }

    void add_to(OperatorView& view) const {
        const Team team = team_of(view);
        const TeamProfile& profile = profiles_.at(team);
        if (profile.operators.empty() || profile.operators[view.component].empty()) return;
        std::vector<std::string> lines{describe_work(profile.operators[view.component])};
        if (team != leader_ && profile.gains)
            lines.push_back("With it in the best team, " + describe_gains(*profile.gains) + ".");
        std::vector<std::string>& evidence = view.evidence;
        evidence.insert(evidence.begin() + (evidence.empty() ? 0 : 1), lines.begin(), lines.end());
    }

    const Team leader_;
    std::map<Team, TeamProfile> profiles_;
};

/// The race keeps no intervals, so there the scores of a population's two ends have to do.
std::optional<Contrast> find_contrast(RunState& state, const RunStore& store, int component) {
    if (store.settings().pooled()) {
        const Experience& known = state.experience;
        if (known.contrast.size() != 2 || !known.contrast_lead) return std::nullopt;
        return Contrast{view_of(state, store.stored_operator(known.contrast[0])),
                        view_of(state, store.stored_operator(known.contrast[1])),
                        describe_reward_lead(*known.contrast_lead)};
    }
    const std::vector<OperatorRecord*> ranked = population(state, component);
    const OperatorRecord& best = *ranked.front();
    const OperatorRecord& worst = *ranked.back();
    if (!worst.score || best.score <= worst.score) return std::nullopt;
    return Contrast{view_of(state, best), view_of(state, worst),
                    fmt::format("better, {:+.2f} points", 100 * (*best.score - *worst.score))};
}

/// The order that is about the same component has the most use for it.
void ask_for_lessons(const std::vector<Order*>& orders, RunState& state, const RunStore& store) {
    std::optional<Contrast> contrast =
        find_contrast(state, store, orders.front()->request.components.front());
    if (!contrast) return;
    contrast->most_lessons = store.settings().breeding.lessons;
    const auto near = std::ranges::find_if(orders, [&](const Order* order) {
        return std::ranges::count(order->request.components, contrast->better.component) > 0;
    });
    (near == orders.end() ? orders.front() : *near)->request.contrast = std::move(contrast);
}

}  // namespace

void brief_models(std::vector<Order>& orders, const std::vector<Writer*>& writers, RunState& state,
                  const RunStore& store, Trials& trials, std::int64_t first_case) {
    const Settings& settings = store.settings();
    std::vector<Order*> of_models;
    for (Order& order : orders)
        if (writers.at(order.writer)->is_model()) of_models.push_back(&order);
    // A run of release 1 has no evidence, and goes on with the prompts that it had.
    if (settings.selection.scheme == "paper" || settings.model.evidence_tokens == 0) {
        for (Order* order : of_models) order->request.wants_lesson = true;
        return;
    }
    if (of_models.empty()) return;
    const auto components = static_cast<int>(store.info().components.size());
    const std::string budget = describe_budget(settings, trials, components);
    for (Order* order : of_models) order->request.budget = budget;
    if (!settings.ablation.evolution || state.record.generation == 0) return;

    const Profiles profiles(of_models, state, components, trials, first_case);
    for (Order* order : of_models) profiles.add_to(order->request);
    if (settings.breeding.lessons > 0) ask_for_lessons(of_models, state, store);
}

void learn_lessons(Experience& experience, const Settings& settings,
                   const std::vector<AttemptRecord>& attempts,
                   const std::vector<std::string>& revised) {
    std::vector<std::string>& lessons = experience.lessons;
    const auto most = static_cast<std::size_t>(settings.breeding.lessons);
    if (!revised.empty()) {
        lessons = revised;
        lessons.resize(std::min(lessons.size(), most));
        return;
    }
    // The paper's prompts ask each reply for a line, and so may a user's own templates.
    for (const AttemptRecord& attempt : attempts) {
        const bool measured = !attempt.parents.empty();
        if (attempt.lesson.empty() || !(measured || settings.selection.scheme == "paper")) continue;
        std::erase(lessons, attempt.lesson);
        lessons.push_back(attempt.lesson);
    }
    while (lessons.size() > most) lessons.erase(lessons.begin());
}

}  // namespace coevo

#include "core/tuning/tune_team.hpp"

#include <algorithm>

#include "core/method/challenge.hpp"
#include "core/method/streams.hpp"

namespace coevo {

TeamTuning::TeamTuning(Team team, const std::vector<FamilyForms>& forms, const Settings& settings,
                       Trials& trials, Families& families)
    : team_(std::move(team)),
      settings_(settings),
      trials_(trials),
      families_(families),
      beliefs_(team_.size()) {
    for (int component = 0; component < std::ssize(team_); ++component)
        learners_.push_back({families.first_that_compiles(component, forms[component]),
                             &beliefs_[component],
                             {team_[component]}});
}

Effort TeamTuning::learn(int trajectories, const std::function<void(int)>& progress) {
    constexpr int cases_between_reports = 8;
    const int variants = settings_.tuning.variants;
    const int cases = std::max(1, trajectories / variants);
    Tuner tuner(trials_, families_, variants);
    Random random(settings_.seed, Stream::tuning);
    Effort effort;
    for (int done = 0; done < cases; done += cases_between_reports) {
        trials_.forget(done);
        const Effort more = tuner.tune([&] { return learners_; }, done,
                                       std::min(cases_between_reports, cases - done), random);
        effort.trajectories += more.trajectories;
        effort.faults += more.faults;
        progress(effort.trajectories);
    }
    return effort;
}

Team TeamTuning::tuned() const {
    Team team;
    for (const Learner& learner : learners_) {
        BestChooser chooser(*learner.beliefs);
        team.push_back(learner.family ? learner.family->make(chooser).source
                                      : learner.fixed.source);
    }
    return team;
}

std::string TeamTuning::objection(Effort& effort) {
    const Team team = tuned();
    for (int component = 0; component < std::ssize(team); ++component) {
        const Verdict verdict =
            families_.validate(component, Code{team[component]}, Origin::stored);
        if (const auto* rejection = std::get_if<Rejection>(&verdict))
            return describe_rejection("a tuned operator", *rejection);
    }
    const int cases = trials_.cases(Role::validation);
    std::vector<Trial> trials;
    for (const Team& each : {team, team_})
        for (int number = 0; number < cases; ++number)
            trials.push_back({{Role::validation, number}, each});
    std::array<std::vector<double>, 2> rewards;
    std::string fault;
    for (const TrialResult& result : trials_.run(trials)) {
        const bool is_tuned = std::ssize(rewards[0]) < cases;
        rewards[is_tuned ? 0 : 1].push_back(result.reward);
        effort.add(result);
        if (is_tuned && result.fault)
            fault = "with the new values it faulted in validation: " + result.fault->message;
    }
    if (fault.empty() && is_clearly_worse(rewards[0], rewards[1]))
        return "with the new values it was clearly worse in validation";
    return fault;
}

}  // namespace coevo

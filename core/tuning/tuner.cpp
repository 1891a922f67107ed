#include "core/tuning/tuner.hpp"

#include <algorithm>

namespace coevo {
namespace {

/// Cases that run at once before anything is learned from them, so that many slots have work.
constexpr int cases_at_once = 4;

struct Lesson {
    std::vector<Learner> team;
    std::vector<std::vector<std::vector<Deviation>>> deviations;  ///< By component and variant.
};

}  // namespace

std::vector<int> CompiledChoices::next(Random& random) const {
    return sets_.size() < most ? std::vector<int>() : sets_[random.below(sets_.size())];
}

void CompiledChoices::add(const std::vector<int>& choices) {
    if (std::ranges::count(sets_, choices) == 0) sets_.push_back(choices);
}

void Effort::add(const TrialResult& result) {
    ++trajectories;
    faults += result.fault ? 1 : 0;
    seconds += result.seconds;
}

void Effort::book(GenerationRecord& record) const {
    record.trajectories += trajectories;
    record.faults += faults;
    record.time.training += seconds;
}

std::vector<TrialResult> Tuner::try_out(const std::vector<Trial>& trials, Effort& effort) {
    std::vector<std::tuple<std::size_t, int, std::shared_future<bool>>> checks;
    for (std::size_t at = 0; at < trials.size(); ++at)
        for (int member = 0; member < std::ssize(trials[at].values); ++member)
            if (const Values& values = trials[at].values[member]; !values.empty())
                checks.emplace_back(at, member,
                                    families_.compiles(member, {trials[at].team[member], values}));
    std::vector<TrialResult> results(trials.size());
    for (const auto& [at, member, compiles] : checks)
        if (!compiles.get()) results[at].fault = Fault{member, "it does not compile"};

    std::vector<Trial> runnable;
    for (std::size_t at = 0; at < trials.size(); ++at)
        if (!results[at].fault) runnable.push_back(trials[at]);
    std::vector<TrialResult> played = trials_.run(runnable);
    auto next = played.begin();
    for (TrialResult& result : results) {
        if (result.fault) continue;
        result = std::move(*next++);
        effort.add(result);
    }
    return results;
}

Effort Tuner::tune(const std::function<std::vector<Learner>()>& team, std::int64_t first_case,
                   int count, Random& random) {
    Effort effort;
    std::map<const Beliefs*, CompiledChoices> compiled;
    const auto draw = [&](const Learner& learner, std::vector<std::vector<Deviation>>& deviations) {
        if (!learner.family) return learner.fixed;
        const std::vector<int> given = compiled[learner.beliefs].next(random);
        RandomChooser chooser(*learner.beliefs, random, given);
        Code code = learner.family->make(chooser).code;
        compiled[learner.beliefs].add(chooser.compiled());
        deviations.push_back(chooser.deviations());
        return code;
    };
    for (int done = 0; done < count; done += cases_at_once) {
        std::vector<Lesson> lessons;
        std::vector<Trial> trials;
        for (int at = done; at < std::min(count, done + cases_at_once); ++at) {
            Lesson& lesson = lessons.emplace_back(Lesson{team()});
            lesson.deviations.resize(lesson.team.size());
            for (int variant = 0; variant < variants_; ++variant) {
                Trial& trial = trials.emplace_back(Trial{{Role::training, first_case + at}});
                for (std::size_t member = 0; member < lesson.team.size(); ++member)
                    trial.add(draw(lesson.team[member], lesson.deviations[member]));
            }
        }
        std::vector<std::optional<double>> rewards;
        for (const TrialResult& result : try_out(trials, effort))
            rewards.push_back(result.sound_reward());
        auto first = rewards.begin();
        for (const Lesson& lesson : lessons) {
            const std::vector<double> weights = standardise({first, first + variants_});
            first += variants_;
            for (std::size_t member = 0; member < lesson.team.size(); ++member)
                if (lesson.team[member].family)
                    learn(*lesson.team[member].beliefs, lesson.deviations[member], weights);
        }
    }
    return effort;
}

}  // namespace coevo

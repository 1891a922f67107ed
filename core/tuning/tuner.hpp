#pragma once

#include <functional>
#include <vector>

#include "core/method/trials.hpp"
#include "core/tuning/beliefs.hpp"
#include "core/tuning/families.hpp"

namespace coevo {

/// One member of a team that is being tuned: a family that learns, or else fixed code.
struct Learner {
    FamilyPtr family;
    Beliefs* beliefs = nullptr;
    Code fixed;
};

/// Bounds how often the draws of one family have to be compiled: once `most` different sets of
/// compiled choices have been drawn, later draws repeat one of those.
class CompiledChoices {
public:
    /// Empty while a draw is free to make its own.
    std::vector<int> next(Random& random) const;
    void add(const std::vector<int>& choices);

private:
    static constexpr std::size_t most = 8;

    std::vector<std::vector<int>> sets_;
};

/// What some trajectories cost.
struct Effort {
    int trajectories = 0;
    int faults = 0;
    double seconds = 0;

    void add(const TrialResult& result);
    /// Adds it to a generation's training.
    void book(GenerationRecord& record) const;
};

/// Runs variants of a team, all members varied at once, and learns from their rewards.
class Tuner {
public:
    Tuner(Trials& trials, Families& families, int variants)
        : trials_(trials), families_(families), variants_(variants) {}

    /// Learns from `count` training cases. `team` is asked for each.
    Effort tune(const std::function<std::vector<Learner>()>& team, std::int64_t first_case,
                int count, Random& random);

    /// Runs trials whose sources may be new. One that does not compile ends in a fault.
    std::vector<TrialResult> try_out(const std::vector<Trial>& trials, Effort& effort);

private:
    Trials& trials_;
    Families& families_;
    const int variants_;
};

}  // namespace coevo

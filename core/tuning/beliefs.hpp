#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "core/tuning/family.hpp"

// A distribution over the members of a family: a Gaussian for each constant and a softmax for each
// choice. It moves as in a natural evolution strategy (Wierstra et al., JMLR 15, 2014), so every
// trajectory tells a little about all the decisions that were made for it.
namespace coevo {

/// What has been learned about one site or rule, as a shift from where it began.
struct Belief {
    std::vector<double> shift;    ///< Of each alternative's logit, or of a constant's position.
    std::vector<double> average;  ///< Of the shifts so far, the later ones counting more.
    std::int64_t steps = 0;
};

/// By site or rule.
using Beliefs = std::map<std::string, Belief>;

/// The direction in which a draw differs from what was expected, by site or rule.
struct Deviation {
    std::string key;
    std::vector<double> direction;
    double lowest = -1e9;  ///< Limits of the shift.
    double highest = 1e9;
};

/// Draws one member at random.
class RandomChooser : public Chooser {
public:
    /// With `compiled`, the choices that need compiling are those and are not drawn.
    RandomChooser(const Beliefs& beliefs, Random& random, std::span<const int> compiled = {})
        : beliefs_(beliefs), random_(random), given_(compiled) {}

    int choose(const Choice& choice) override;
    double choose(const Constant& constant) override;

    const std::vector<Deviation>& deviations() const { return deviations_; }
    const std::vector<int>& compiled() const { return compiled_; }

private:
    const Beliefs& beliefs_;
    Random& random_;
    std::span<const int> given_;
    std::vector<int> compiled_;
    std::map<std::string, double> constants_;
    std::vector<Deviation> deviations_;
};

/// Draws by the family's own weights and uniformly on each range, as a writer does that has
/// learned nothing. Likewise for `compiled`.
class BlindChooser : public Chooser {
public:
    explicit BlindChooser(Random& random, std::span<const int> compiled = {})
        : random_(random), given_(compiled) {}

    int choose(const Choice& choice) override;
    double choose(const Constant& constant) override;

    const std::vector<int>& compiled() const { return compiled_; }

private:
    Random& random_;
    std::span<const int> given_;
    std::vector<int> compiled_;
};

/// Takes what is believed to be best.
class BestChooser : public Chooser {
public:
    explicit BestChooser(const Beliefs& beliefs) : beliefs_(beliefs) {}

    int choose(const Choice& choice) override;
    double choose(const Constant& constant) override;

    /// What the evidence changed in the decisions so far, one line each and the most first.
    std::vector<std::string> findings() const;

private:
    const Beliefs& beliefs_;
    std::map<std::string, std::pair<double, std::string>> findings_;  ///< By site, with a weight.
};

/// The rewards of draws on one case as weights of mean 0 and variance 1: the signed roots of their
/// differences from the median, so that one lucky draw does not outweigh the rest. A draw that
/// faulted has no reward, and counts as worse than the worst. All are 0 if all draws tie.
std::vector<double> standardise(const std::vector<std::optional<double>>& rewards);

/// Moves the beliefs towards the draws of one case that have a positive weight.
void learn(Beliefs& beliefs, const std::vector<std::vector<Deviation>>& draws,
           const std::vector<double>& weights);

}  // namespace coevo

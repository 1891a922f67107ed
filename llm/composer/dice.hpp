#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "base/splitmix.hpp"

namespace coevo::llm {

/// The composer's random choices (SplitMix64). It uses only arithmetic that IEEE 754 defines
/// exactly, so a seed gives the same operator with every CPU and standard library.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : state_(seed) {}

    /// Uniform on [0, 1).
    double uniform() { return unit_interval(splitmix64(state_)); }
    std::size_t below(std::size_t n) {
        return static_cast<std::size_t>(uniform() * static_cast<double>(n));
    }
    bool chance(double probability) { return uniform() < probability; }

    /// Log-uniform between two positive numbers: one square root for each bit of the exponent.
    double log_uniform(double low, double high) {
        double factor = high / low;
        for (int bit = 0; bit < 24; ++bit) {
            factor = std::sqrt(factor);
            if (chance(0.5)) low *= factor;
        }
        return low;
    }

    /// An index, in proportion to its weight. Some weight must be positive.
    std::size_t weighted(const std::vector<double>& weights) {
        double total = 0;
        for (const double weight : weights) total += weight;
        double left = uniform() * total;
        std::size_t chosen = 0;
        for (std::size_t i = 0; i < weights.size() && left >= 0; ++i) {
            if (weights[i] > 0) chosen = i;
            left -= weights[i];
        }
        return chosen;
    }

private:
    std::uint64_t state_;
};

}  // namespace coevo::llm

#pragma once

#include <cstddef>
#include <vector>

#include "base/random.hpp"
#include "core/run_state.hpp"

namespace coevo {

/// The mean and spread of some rewards.
class Sample {
public:
    void add(double value);

    int count() const { return count_; }
    double mean() const { return mean_; }
    /// The variance of the mean; 0 below two values.
    double mean_variance() const;

private:
    int count_ = 0;
    double mean_ = 0;
    double squares_ = 0;
};

/// A search now and then lands in a far better or worse basin by luck. In a plain mean of
/// differences that one case outweighs all the others, so races average their signed roots.
double signed_root(double difference);

/// Thompson sampling (paper, C.5): the arm with the highest draw from a wide Gaussian below two
/// observations, and otherwise from N(mean, variance / count + epsilon).
std::size_t thompson_choice(const std::vector<Sample>& arms, double epsilon, Random& random);

/// The operators by falling UCB1 value (paper, eq. 9), the untried first. Scores are scaled to
/// 0..1 among them, which is the range that UCB1 assumes.
std::vector<OperatorRecord*> by_ucb1(std::vector<OperatorRecord*> operators, double exploration);

/// Thompson sampling on each writer's share of orders that brought an improvement. The order is
/// counted at once, so that one generation's orders spread over writers that are little known.
std::size_t choose_writer(Experience& experience, Random& random);

}  // namespace coevo

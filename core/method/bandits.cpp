#include "core/method/bandits.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace coevo {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::size_t highest(const std::vector<double>& values) {
    return std::ranges::max_element(values) - values.begin();
}

}  // namespace

void Sample::add(double value) {
    const double step = value - mean_;
    mean_ += step / ++count_;
    squares_ += step * (value - mean_);
}

double Sample::mean_variance() const {
    return count_ < 2 ? 0 : squares_ / (count_ - 1) / count_;
}

double signed_root(double difference) {
    return std::copysign(std::sqrt(std::abs(difference)), difference);
}

std::size_t thompson_choice(const std::vector<Sample>& arms, double epsilon, Random& random) {
    constexpr double wide = 1e6;
    std::vector<double> draws;
    for (const Sample& arm : arms) {
        const double spread = arm.count() < 2 ? wide : std::sqrt(arm.mean_variance() + epsilon);
        draws.push_back(arm.mean() + spread * random.normal());
    }
    return highest(draws);
}

std::vector<OperatorRecord*> by_ucb1(std::vector<OperatorRecord*> operators, double exploration) {
    double low = infinity;
    double high = -infinity;
    double total = 0;
    for (const OperatorRecord* record : operators) {
        low = std::min(low, record->score.value_or(low));
        high = std::max(high, record->score.value_or(high));
        total += record->times_parent;
    }
    const auto value = [&](const OperatorRecord* record) {
        if (record->times_parent == 0) return infinity;
        const double scaled = high > low ? (record->score.value_or(low) - low) / (high - low) : 0;
        return scaled + exploration * std::sqrt(std::log(total) / record->times_parent);
    };
    std::ranges::sort(operators, {}, [&](const OperatorRecord* record) {
        return std::pair(-value(record), record->rank);
    });
    return operators;
}

std::size_t choose_writer(Experience& experience, Random& random) {
    std::vector<double> draws;
    for (std::size_t writer = 0; writer < experience.writer_orders.size(); ++writer) {
        const double orders = experience.writer_orders[writer];
        // The Gaussian with the moments of the Beta posterior under a uniform prior.
        const double mean = (experience.writer_improvements.at(writer) + 1) / (orders + 2);
        const double spread = std::sqrt(std::max(0.0, mean * (1 - mean)) / (orders + 3));
        draws.push_back(orders == 0 ? infinity : mean + spread * random.normal());
    }
    const std::size_t chosen = highest(draws);
    ++experience.writer_orders[chosen];
    return chosen;
}

}  // namespace coevo

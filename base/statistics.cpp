#include "base/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace coevo {
namespace {

constexpr std::size_t largest_exact = 200;

/// The chance that ranks, each taken or not by a coin, add up to at most `limit`.
double exact_tail(const std::vector<std::size_t>& ranks, std::size_t limit) {
    std::vector<double> chances(limit + 1);
    chances[0] = 1;
    for (const std::size_t rank : ranks)
        for (std::size_t sum = limit + 1; sum-- > 0;)
            chances[sum] = (chances[sum] + (sum >= rank ? chances[sum - rank] : 0)) / 2;
    return std::accumulate(chances.begin(), chances.end(), 0.0);
}

double normal_tail(const std::vector<std::size_t>& ranks, std::size_t limit) {
    double centre = 0;
    double variance = 0;
    for (const std::size_t rank : ranks) {
        const double half = static_cast<double>(rank) / 2;
        centre += half;
        variance += half * half;
    }
    return std::erfc((centre - static_cast<double>(limit) - 1) / std::sqrt(2 * variance)) / 2;
}

}  // namespace

std::optional<double> mean(const std::vector<double>& values) {
    if (values.empty()) return std::nullopt;
    // Around the first value, so that equal values have exactly that mean.
    double sum = 0;
    for (const double value : values) sum += value - values.front();
    return values.front() + sum / static_cast<double>(values.size());
}

std::optional<double> deviation(const std::vector<double>& values) {
    if (values.size() < 2) return std::nullopt;
    const double centre = mean(values).value_or(0);
    double squares = 0;
    for (const double value : values) squares += (value - centre) * (value - centre);
    return std::sqrt(squares / static_cast<double>(values.size() - 1));
}

SignedRanks wilcoxon(std::vector<double> differences) {
    std::erase(differences, 0.0);
    const auto size = [](double value) { return std::abs(value); };
    std::ranges::sort(differences, {}, size);
    std::vector<std::size_t> ranks;  // Doubled, so that mean ranks are whole.
    std::size_t positive = 0;
    std::size_t negative = 0;
    for (const double difference : differences) {
        const auto [first, last] =
            std::ranges::equal_range(differences, size(difference), {}, size);
        ranks.push_back((first - differences.begin()) + (last - differences.begin()) + 1);
        (difference > 0 ? positive : negative) += ranks.back();
    }
    const auto tail = ranks.size() <= largest_exact ? exact_tail : normal_tail;
    return {std::min(1.0, 2 * tail(ranks, std::min(positive, negative))), positive > negative};
}

std::vector<double> holm(const std::vector<double>& p_values) {
    std::vector<std::size_t> order(p_values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t k) { return p_values[k]; });
    std::vector<double> corrected(p_values.size());
    auto left = static_cast<double>(p_values.size());
    double highest = 0;
    for (const std::size_t k : order) {
        highest = std::max(highest, std::min(1.0, left-- * p_values[k]));
        corrected[k] = highest;
    }
    return corrected;
}

}  // namespace coevo

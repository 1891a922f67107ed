#include "base/statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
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

/// The continued fraction in the incomplete beta function (DLMF 8.17.22), by Lentz's method:
///   I_x(a, b) = x^a (1 - x)^b / (a B(a, b)) * 1 / (1 + d1 / (1 + d2 / (1 + ...)))
double beta_fraction(double x, double a, double b) {
    const auto nonzero = [](double value) { return value == 0 ? 1e-300 : value; };
    double value = 1;
    double upper = 1;
    double lower = 0;
    for (int k = 1; k < 100'000; ++k) {
        const int m = k / 2;
        const double term =
            (k % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) * x / ((a + k - 1) * (a + k));
        upper = nonzero(1 + term / upper);
        lower = 1 / nonzero(1 + term * lower);
        value *= upper * lower;
        if (std::abs(upper * lower - 1) < 1e-15) break;
    }
    return 1 / value;
}

double power(double base, int exponent) {
    double result = 1;
    for (; exponent > 0; exponent /= 2, base *= base)
        if (exponent % 2 == 1) result *= base;
    return result;
}

/// P(|T| > t) = I_x(n / 2, 1 / 2) at x = n / (n + t^2). `beta` is B(n / 2, 1 / 2).
double student_tails(double t, int n, double beta) {
    const double x = n / (n + t * t);
    const double rest = t * t / (n + t * t);
    const double a = n / 2.0;
    const double front = power(std::sqrt(x), n) * std::sqrt(rest) / beta;
    if (x < (a + 1) / (a + 2.5)) return front * beta_fraction(x, a, 0.5) / a;
    return 1 - 2 * front * beta_fraction(rest, 0.5, a);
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

double student_quantile(double confidence, int degrees_of_freedom) {
    const int n = degrees_of_freedom;
    double beta = n % 2 == 1 ? std::numbers::pi : 2;
    for (int k = 2 - n % 2; k < n; k += 2) beta *= k / (k + 1.0);
    const auto too_small = [&](double t) { return student_tails(t, n, beta) > 1 - confidence; };
    double low = 0;
    double high = 1;
    while (high < 1e100 && too_small(high)) high *= 2;
    for (int step = 0; step < 50; ++step) {
        const double middle = (low + high) / 2;
        (too_small(middle) ? low : high) = middle;
    }
    return high;
}

std::optional<Interval> mean_interval(const std::vector<double>& values, double confidence) {
    const std::optional<double> spread = deviation(values);
    if (!spread) return std::nullopt;
    const int count = static_cast<int>(values.size());
    const double centre = mean(values).value_or(0);
    const double margin = student_quantile(confidence, count - 1) * *spread / std::sqrt(count);
    return Interval{centre, centre - margin, centre + margin};
}

std::string describe_lead(const Interval& lead) {
    int decimals = 2;
    for (const double value : {lead.mean, lead.low, lead.high})
        while (decimals < 4 && value != 0 && std::abs(value) * power(10, decimals) < 0.5)
            ++decimals;
    // Adding zero turns -0 into +0.
    return fmt::format("{0:+.{3}f} (95% interval {1:+.{3}f} to {2:+.{3}f})", lead.mean + 0.0,
                       lead.low + 0.0, lead.high + 0.0, decimals);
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

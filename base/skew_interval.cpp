#include "base/skew_interval.hpp"

#include <algorithm>
#include <cmath>

namespace coevo {

std::optional<Interval> skew_aware_interval(const std::vector<double>& samples, double confidence) {
    std::optional<Interval> interval = mean_interval(samples, confidence);
    const double spread = deviation(samples).value_or(0);
    if (!interval || spread == 0 || samples.size() < 3) return interval;
    const auto n = static_cast<double>(samples.size());
    double skewness = 0;
    for (const double sample : samples) {
        const double z = (sample - interval->mean) / spread;
        skewness += z * z * z * n / ((n - 1) * (n - 2));
    }
    const double error = spread / std::sqrt(n);
    const double t = (interval->high - interval->mean) / error;
    const double shift = std::clamp(skewness / (6 * std::sqrt(n)) * (2 * t * t + 1), -t, t);
    (shift > 0 ? interval->high : interval->low) += shift * error;
    return interval;
}

}  // namespace coevo

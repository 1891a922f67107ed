#include "core/work_profile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace coevo {
namespace {

WorkProfile normalised(const std::map<std::string, double>& sums) {
    double total = 0;
    for (const auto& [function, sum] : sums) total += sum;
    WorkProfile profile;
    for (const auto& [function, sum] : sums)
        if (sum > 0) profile.push_back({function, sum / total});
    std::ranges::stable_sort(profile, std::greater(), &FunctionShare::share);
    return profile;
}

}  // namespace

std::string describe_gains(const GainTimes& gains) {
    return fmt::format(
        "half of the gain had come after {:.0f}% of the work, nine tenths after {:.0f}%, and the "
        "last after {:.0f}%",
        100 * gains.half, 100 * gains.nine_tenths, 100 * gains.last);
}

TeamProfile mean_profile(const std::vector<TeamProfile>& profiles) {
    TeamProfile mean;
    std::vector<std::map<std::string, double>> sums;
    GainTimes times;
    double gaining = 0;
    for (const TeamProfile& profile : profiles) {
        mean.repeatable = mean.repeatable && profile.repeatable;
        sums.resize(std::max(sums.size(), profile.operators.size()));
        for (std::size_t component = 0; component < profile.operators.size(); ++component)
            for (const auto& [function, share] : profile.operators[component])
                sums[component][function] += share;
        if (!profile.gains) continue;
        ++gaining;
        times.half += profile.gains->half;
        times.nine_tenths += profile.gains->nine_tenths;
        times.last += profile.gains->last;
    }
    for (const auto& of_component : sums) mean.operators.push_back(normalised(of_component));
    if (gaining > 0)
        mean.gains = {times.half / gaining, times.nine_tenths / gaining, times.last / gaining};
    return mean;
}

}  // namespace coevo

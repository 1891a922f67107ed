#pragma once

#include <vector>

namespace coevo::ttp::detail {

/// The sum of edge[k] / (speed + slope * load[k]) for k < count.
using TravelTime = double (*)(const double* edge, const double* load, int count, double speed,
                              double slope);

/// The versions that this CPU can run, from plain to widest. All add in eight logical lanes, so
/// they agree to the last bit.
std::vector<TravelTime> travel_time_versions();

/// The widest version.
extern const TravelTime travel_time;

}  // namespace coevo::ttp::detail

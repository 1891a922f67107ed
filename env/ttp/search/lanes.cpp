#include "env/ttp/search/lanes.hpp"

#include <cstring>

namespace coevo::ttp::detail {
namespace {

constexpr int lane_count = 8;
using Lanes = double __attribute__((vector_size(lane_count * sizeof(double))));

[[gnu::always_inline]] inline double sum(const double* edge, const double* load, int count,
                                         double speed, double slope) {
    Lanes lanes{};
    int k = 0;
    for (; k + lane_count <= count; k += lane_count) {
        Lanes edges;
        Lanes loads;
        std::memcpy(&edges, edge + k, sizeof edges);
        std::memcpy(&loads, load + k, sizeof loads);
        lanes += edges / (speed + slope * loads);
    }
    double rest = 0;
    for (; k < count; ++k) rest += edge[k] / (speed + slope * load[k]);
    return (((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
            ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))) +
           rest;
}

double plain(const double* edge, const double* load, int count, double speed, double slope) {
    return sum(edge, load, count, speed, slope);
}

#ifdef __x86_64__
[[gnu::target("avx2")]] double avx2(const double* edge, const double* load, int count, double speed,
                                    double slope) {
    return sum(edge, load, count, speed, slope);
}

[[gnu::target("avx512f")]] double avx512(const double* edge, const double* load, int count,
                                         double speed, double slope) {
    return sum(edge, load, count, speed, slope);
}
#endif

}  // namespace

std::vector<TravelTime> travel_time_versions() {
    std::vector<TravelTime> versions{plain};
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2")) versions.push_back(avx2);
    if (__builtin_cpu_supports("avx512f")) versions.push_back(avx512);
#endif
    return versions;
}

const TravelTime travel_time = travel_time_versions().back();

}  // namespace coevo::ttp::detail

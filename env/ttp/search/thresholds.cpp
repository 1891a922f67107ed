#include "env/ttp/search/thresholds.hpp"

#include <array>
#include <coevo/math.hpp>

namespace coevo::ttp::detail {
namespace {

constexpr int quantile_bits = 11;

const auto quantiles = [] {
    std::array<float, 1 << quantile_bits> table{};
    for (std::size_t k = 0; k < table.size(); ++k)
        table[k] = static_cast<float>(portable_log((static_cast<double>(k) + 0.5) / table.size()));
    return table;
}();

}  // namespace

double log_uniform(Rng& rng) {
    return quantiles[rng() >> (64 - quantile_bits)];
}

}  // namespace coevo::ttp::detail

#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/codec.hpp"

// A TPP instance and solution as plain data, and their encodings on the channel. Indices are
// 0-based and market 0 is the depot. Header-only, so that the kernels need not link the reader.
namespace coevo::tpp {

// What the reader admits. The kernels rely on these to keep their integer arithmetic exact.
constexpr int max_markets = 4'000;
constexpr int max_products = 20'000;
constexpr std::int64_t max_markets_times_products = 8'000'000;
constexpr int max_distance = 100'000'000;
constexpr double max_coordinate = 30'000'000;
constexpr int max_price = 100'000'000;
constexpr int max_quantity = 100'000'000;
constexpr std::int64_t max_total_demand = 1'000'000'000;
/// Of one product, counting no offer above the demand.
constexpr std::int64_t max_total_supply = 2'000'000'000;
/// The most that the whole demand may cost at each product's highest price.
constexpr std::int64_t max_bill = 1'000'000'000'000'000;

/// A quantity of a product at a market: on offer there at `price`.
struct Listing {
    int market = 0;
    int product = 0;
    int price = 0;
    int quantity = 0;
    bool operator==(const Listing&) const = default;
};

struct Data {
    int markets = 0;           ///< The depot counts.
    std::vector<double> x, y;  ///< One a market, or empty. Only for pictures if there is a matrix.
    std::vector<int> matrix;   ///< Row-major, from * markets + to; empty for Euclidean distances.
    std::vector<int> demand;   ///< By product; may be 0.
    std::vector<Listing> listings;  ///< Sorted by market, then product; no pair of them repeats.

    int products() const { return static_cast<int>(demand.size()); }

    /// TPPLIB truncates Euclidean distances, unlike TSPLIB. From a market to itself it is 0.
    int distance(int from, int to) const {
        if (from == to) return 0;
        if (!matrix.empty()) return matrix[static_cast<std::size_t>(from) * markets + to];
        const double dx = x[from] - x[to];
        const double dy = y[from] - y[to];
        return static_cast<int>(std::sqrt(dx * dx + dy * dy));
    }
    auto fields() { return std::tie(markets, x, y, matrix, demand, listings); }
    bool operator==(const Data&) const = default;
};

struct Bought {
    int product = 0;
    int market = 0;
    int quantity = 0;
    bool operator==(const Bought&) const = default;
};

struct SolutionData {
    std::vector<int> tour;  ///< Starts at 0 and does not repeat it.
    std::vector<Bought> purchases;
    bool operator==(const SolutionData&) const = default;
};

inline std::string encode(const Data& data) {
    return codec::encode(data);
}

/// For bytes from encode(), which are trusted: only their framing is checked.
inline Data decode_data(std::string_view bytes) {
    Data data;
    if (!codec::decode_into(bytes, data))
        throw std::invalid_argument("not an encoded TPP instance");
    return data;
}

inline std::string encode(const SolutionData& solution) {
    return codec::encode(solution.tour, solution.purchases);
}

/// Takes any bytes. The values inside are not checked: that is the scorer's job.
inline std::optional<SolutionData> decode_solution(std::string_view bytes) {
    SolutionData solution;
    if (!codec::decode_into(bytes, solution.tour, solution.purchases)) return std::nullopt;
    return solution;
}

}  // namespace coevo::tpp

#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/codec.hpp"
#include "env/tsp/geometry.hpp"

namespace coevo::ttp {

/// An instance, 0-based. The reader guarantees at least one city, finite numbers, profits >= 0,
/// rent >= 0, 0 < min_speed <= max_speed, and whole weights and capacity >= 0 whose sums are exact
/// in a double. There may be no items, items of weight 0, and items in city 0.
struct Data {
    struct Item {
        double profit = 0;
        double weight = 0;
        std::int32_t city = 0;
        std::int32_t label = 0;  ///< Its number in instance and solution files; ascending.
        bool operator==(const Item&) const = default;
    };

    std::vector<tsp::Point> cities;
    std::vector<Item> items;
    double capacity = 0;
    double min_speed = 0.1;
    double max_speed = 1;
    double rent = 0;
    tsp::Rounding rounding = tsp::Rounding::up;

    int num_cities() const { return static_cast<int>(cities.size()); }
    int num_items() const { return static_cast<int>(items.size()); }
    double distance(int a, int b) const {
        return static_cast<double>(tsp::distance(cities[a], cities[b], rounding));
    }
    /// The speed lost for each unit of load; 0 when the capacity is 0.
    double nu() const { return capacity > 0 ? (max_speed - min_speed) / capacity : 0; }
    auto fields() {
        return std::tie(cities, items, capacity, min_speed, max_speed, rent, rounding);
    }
    bool operator==(const Data&) const = default;
};

/// A solution, not necessarily a feasible one.
struct Candidate {
    std::vector<int> tour;
    std::vector<std::uint8_t> packing;
};

/// What Instance::encode gives and TrajectoryCall::instance holds.
inline std::string encode(const Data& data) {
    return codec::encode(data);
}

/// The inverse of encode, for trusted bytes.
inline Data decode(std::string_view bytes) {
    Data data;
    if (!codec::decode_into(bytes, data))
        throw std::invalid_argument("the bytes are not an encoded TTP instance");
    return data;
}

inline std::string encode_solution(const std::vector<int>& tour,
                                   const std::vector<std::uint8_t>& packing) {
    return codec::encode(tour, packing);
}

/// Takes any bytes. It checks their framing only; the scorer judges the content.
inline std::optional<Candidate> decode_solution(std::string_view bytes) {
    Candidate candidate;
    if (!codec::decode_into(bytes, candidate.tour, candidate.packing)) return std::nullopt;
    return candidate;
}

}  // namespace coevo::ttp

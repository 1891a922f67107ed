#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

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
    bool operator==(const Data&) const = default;
};

/// A solution, not necessarily a feasible one.
struct Candidate {
    std::vector<int> tour;
    std::vector<std::uint8_t> packing;
};

namespace wire {

template <class T>
void put(std::string& bytes, const T& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class T>
void put(std::string& bytes, const std::vector<T>& values) {
    put(bytes, static_cast<std::uint64_t>(values.size()));
    if (values.empty()) return;
    bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

template <class T>
bool take(std::string_view& bytes, T& value) {
    if (bytes.size() < sizeof value) return false;
    std::memcpy(&value, bytes.data(), sizeof value);
    bytes.remove_prefix(sizeof value);
    return true;
}

template <class T>
bool take(std::string_view& bytes, std::vector<T>& values) {
    std::uint64_t count = 0;
    if (!take(bytes, count) || count > bytes.size() / sizeof(T)) return false;
    values.resize(count);
    if (count > 0) std::memcpy(values.data(), bytes.data(), count * sizeof(T));
    bytes.remove_prefix(count * sizeof(T));
    return true;
}

}  // namespace wire

/// What Instance::encode gives and TrajectoryCall::instance holds.
inline std::string encode(const Data& data) {
    std::string bytes;
    wire::put(bytes, data.cities);
    wire::put(bytes, data.items);
    for (double value : {data.capacity, data.min_speed, data.max_speed, data.rent})
        wire::put(bytes, value);
    wire::put(bytes, data.rounding);
    return bytes;
}

/// The inverse of encode, for trusted bytes.
inline Data decode(std::string_view bytes) {
    Data data;
    const bool whole = wire::take(bytes, data.cities) && wire::take(bytes, data.items) &&
                       wire::take(bytes, data.capacity) && wire::take(bytes, data.min_speed) &&
                       wire::take(bytes, data.max_speed) && wire::take(bytes, data.rent) &&
                       wire::take(bytes, data.rounding) && bytes.empty();
    if (!whole) throw std::invalid_argument("the bytes are not an encoded TTP instance");
    return data;
}

inline std::string encode_solution(const std::vector<int>& tour,
                                   const std::vector<std::uint8_t>& packing) {
    std::string bytes;
    wire::put(bytes, tour);
    wire::put(bytes, packing);
    return bytes;
}

/// Takes any bytes. It checks their framing only; the scorer judges the content.
inline std::optional<Candidate> decode_solution(std::string_view bytes) {
    Candidate candidate;
    if (wire::take(bytes, candidate.tour) && wire::take(bytes, candidate.packing) && bytes.empty())
        return candidate;
    return std::nullopt;
}

}  // namespace coevo::ttp

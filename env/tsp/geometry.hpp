#pragma once

#include <cmath>
#include <cstdint>

namespace coevo::tsp {

struct Point {
    double x = 0;
    double y = 0;
    bool operator==(const Point&) const = default;
};

/// How a Euclidean length becomes a whole distance.
enum class Rounding : std::int32_t { up, nearest, down };

/// The reference definition of a distance between coordinates.
inline std::int64_t distance(const Point& a, const Point& b, Rounding rounding) {
    const double dx = a.x - b.x;
    const double dy = a.y - b.y;
    const double length = std::sqrt(dx * dx + dy * dy);
    // Conversions, since std::ceil and std::floor are library calls on plain x86-64.
    const double shift = rounding == Rounding::nearest ? 0.5 : 0.0;
    const auto whole = static_cast<std::int64_t>(length + shift);
    return whole + (rounding == Rounding::up && static_cast<double>(whole) < length ? 1 : 0);
}

}  // namespace coevo::tsp

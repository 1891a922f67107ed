#pragma once

#include <bit>
#include <cstdint>
#include <limits>

// The C library picks its exp, log and pow by CPU, and the variants differ in the last bit. These
// use only IEEE additions, multiplications and divisions, so they are the same everywhere.
namespace coevo {

/// Relative error below 1e-15.
inline double portable_exp(double x) {
    if (x != x) return x;
    if (x > 709.79) return std::numeric_limits<double>::infinity();
    if (x < -745.2) return 0;
    const int k = static_cast<int>(x * 1.4426950408889634 + (x < 0 ? -0.5 : 0.5));
    const double r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;  // x - k ln 2
    const double r2 = r * r;
    const double r4 = r2 * r2;
    // The Taylor series to r^13, grouped so that the three parts run in parallel.
    const double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const double middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const double high =
        (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
    const double series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
    const auto two_to = [](int n) {
        return std::bit_cast<double>(static_cast<std::uint64_t>(n + 1023) << 52);
    };
    return series * two_to(k / 2) * two_to(k - k / 2);
}

/// Relative error below 1e-15.
inline double portable_log(double x) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    if (x == 0) return -infinity;
    if (!(x > 0)) return std::numeric_limits<double>::quiet_NaN();
    if (x == infinity) return x;
    const bool subnormal = x < std::numeric_limits<double>::min();
    const auto bits = std::bit_cast<std::uint64_t>(subnormal ? x * 0x1p54 : x);
    int k = static_cast<int>(bits >> 52) - (subnormal ? 1077 : 1023);
    double m = std::bit_cast<double>((bits & 0xfffffffffffffU) | 0x3ff0000000000000U);
    if (m > 1.4142135623730951) {
        m /= 2;
        ++k;
    }
    // log m = 2 atanh s
    const double s = (m - 1) / (m + 1);
    const double z = s * s;
    const double z2 = z * z;
    const double z4 = z2 * z2;
    const double low = (1.0 / 3 + z * (1.0 / 5)) + z2 * (1.0 / 7 + z * (1.0 / 9));
    const double middle = (1.0 / 11 + z * (1.0 / 13)) + z2 * (1.0 / 15 + z * (1.0 / 17));
    const double tail = z * (low + z4 * (middle + z4 * (1.0 / 19 + z * (1.0 / 21))));
    return k * 0x1.62e42feep-1 + (2 * s + (2 * s * tail + k * 0x1.a39ef35793c76p-33));
}

/// Small whole powers are products, so pow(3, 2) is exactly 9. Otherwise the relative error is
/// below 1e-15 * (1 + |y log x|).
inline double portable_pow(double x, double y) {
    if (y == 0 || x == 1) return 1;
    const bool small = y > -1e18 && y < 1e18;
    const auto whole = small ? static_cast<std::int64_t>(y) : 0;
    const bool integral = y == y && (!small || static_cast<double>(whole) == y);
    if (small && integral && whole >= -64 && whole <= 64) {
        double product = 1;
        for (auto n = whole < 0 ? -whole : whole; n > 0; n /= 2, x *= x)
            if (n % 2 != 0) product *= x;
        return whole < 0 ? 1 / product : product;
    }
    if (y == 0.5 && x >= 0) return __builtin_sqrt(x);
    if (x < 0 && integral) return (whole % 2 != 0 ? -1 : 1) * portable_exp(y * portable_log(-x));
    return portable_exp(y * portable_log(x));
}

}  // namespace coevo

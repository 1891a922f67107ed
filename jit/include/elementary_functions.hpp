#pragma once

#include <coevo/math.hpp>

// The rest of <cmath>, from operations that round the same way on every CPU. The C library picks
// its code by CPU, and the last bits differ. These are good to about 12 digits.
namespace coevo_stand_ins {

constexpr double pi = 3.141592653589793;
constexpr double infinity = __builtin_inf();

inline double magnitude(double x) {
    return __builtin_fabs(x);
}

inline double exp_minus_one(double x) {
    const double rounded = coevo::portable_exp(x);
    if (!(magnitude(x) < 1)) return rounded - 1;
    return rounded == 1 ? x : (rounded - 1) * x / coevo::portable_log(rounded);
}

inline double log_one_plus(double x) {
    const double rounded = 1 + x;
    if (!(magnitude(x) < 1)) return coevo::portable_log(rounded);
    return rounded == 1 ? x : coevo::portable_log(rounded) * x / (rounded - 1);
}

/// Exact at whole powers of the base, where callers often truncate the result.
inline double log_in_base(double x, double base, double log_of_base) {
    const double estimate = coevo::portable_log(x) / log_of_base;
    const double whole = __builtin_rint(estimate);
    return magnitude(estimate - whole) < 1e-12 && coevo::portable_pow(base, whole) == x ? whole
                                                                                        : estimate;
}
inline double binary_log(double x) {
    return log_in_base(x, 2, 0.6931471805599453);
}
inline double decimal_log(double x) {
    return log_in_base(x, 10, 2.302585092994046);
}

inline double cube_root(double x) {
    if (x == 0 || magnitude(x) == infinity) return x;
    const double root = __builtin_copysign(coevo::portable_pow(magnitude(x), 1.0 / 3), x);
    return root - (root - x / (root * root)) / 3;
}

inline double hypotenuse(double x, double y) {
    const double square = x * x + y * y;
    if (square > 1e-290 && square < 1e290) return __builtin_sqrt(square);
    const double scale = square > 1 ? 0x1p-600 : 0x1p600;
    return __builtin_sqrt((x * scale) * (x * scale) + (y * scale) * (y * scale)) / scale;
}

/// sin(x + quarters * pi / 2). Beyond a million, the error grows with x.
inline double sine(double x, int quarters) {
    if (!(magnitude(x) < 1e9)) x = __builtin_fmod(x, 2 * pi);
    if (x != x) return x;
    const long turns = static_cast<long>(x * (2 / pi) + __builtin_copysign(0.5, x));
    const auto count = static_cast<double>(turns);
    const double rest = x - count * 1.57079632673412561417 - count * 6.07710050630396597660e-11 -
                        count * 2.02226624879595063154e-21;
    const long quadrant = turns + quarters;
    const double square = rest * rest;
    double sum = 1;
    if (quadrant & 1) {
        for (int n = 16; n > 0; n -= 2) sum = 1 - sum * square * (1.0 / (n * (n - 1)));
    } else {
        for (int n = 16; n > 0; n -= 2) sum = 1 - sum * square * (1.0 / (n * (n + 1)));
        sum *= rest;
    }
    return quadrant & 2 ? -sum : sum;
}

/// atan2.
inline double angle(double y, double x) {
    if (x != x || y != y) return x + y;
    const bool steep = magnitude(y) > magnitude(x);
    double slope = steep ? magnitude(x / y) : magnitude(y / x);
    if (slope != slope) slope = y == 0 ? 0 : 1;
    // Turning back by 30 degrees leaves a slope at which the series is short.
    constexpr double root_three = 1.7320508075688772;
    const bool turned = slope > 2 - root_three;
    if (turned) slope = (slope * root_three - 1) / (slope + root_three);
    double sum = 0;
    for (int n = 27; n > 0; n -= 2) sum = 1.0 / n - sum * (slope * slope);
    double result = sum * slope + (turned ? pi / 6 : 0);
    if (steep) result = pi / 2 - result;
    return __builtin_copysign(__builtin_signbit(x) ? pi - result : result, y);
}

inline double hyperbolic_tangent(double x) {
    const double less_one = exp_minus_one(-2 * magnitude(x));
    return __builtin_copysign(-less_one / (less_one + 2), x);
}

inline double inverse_hyperbolic_sine(double x) {
    const double size = magnitude(x);
    const double result = size > 1e9 ? coevo::portable_log(size) + 0.6931471805599453
                                     : log_one_plus(size + x * x / (1 + __builtin_sqrt(1 + x * x)));
    return __builtin_copysign(result, x);
}

inline double error_complement(double x);

inline double error_function(double x) {
    if (magnitude(x) > 1.5) return __builtin_copysign(1 - error_complement(magnitude(x)), x);
    double sum = 1;
    for (int n = 51; n > 1; n -= 2) sum = 1 + sum * 2 * x * x / n;
    return 2 / __builtin_sqrt(pi) * x * coevo::portable_exp(-x * x) * sum;
}

inline double error_complement(double x) {
    if (!(x > 1.5)) return 1 - error_function(x);
    double fraction = x;
    for (int n = 90; n > 0; --n) fraction = x + 0.5 * n / fraction;
    return coevo::portable_exp(-x * x) / (__builtin_sqrt(pi) * fraction);
}

/// Stirling's series, after a shift to where it is accurate.
inline double log_gamma(double x) {
    if (x == 1 || x == 2) return 0;
    if (x == infinity || (x <= 0 && x == __builtin_floor(x))) return infinity;
    if (x < 0) return coevo::portable_log(pi / magnitude(sine(pi * x, 0))) - log_gamma(1 - x);
    double product = 1;
    for (; x < 16; ++x) product *= x;
    const double r = 1 / (x * x);
    const double series =
        (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / x;
    return (x - 0.5) * coevo::portable_log(x) - x + 0.9189385332046728 + series -
           coevo::portable_log(product);
}

inline double gamma_function(double x) {
    if (x == __builtin_floor(x) && x < 172) {
        if (x <= 0) return x == 0 ? 1 / x : __builtin_nan("");
        double factorial = 1;
        while (--x > 1) factorial *= x;
        return factorial;
    }
    const double size = coevo::portable_exp(log_gamma(x));
    return x < 0 ? __builtin_copysign(size, sine(pi * x, 0)) : size;
}

}  // namespace coevo_stand_ins

#include "core/tuning/family.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/portable_math.hpp"

namespace coevo {
namespace {

double stretched(Constant::Scale scale, double value) {
    if (scale == Constant::linear) return value;
    return portable_log(scale == Constant::odds ? value / (1 - value) : value);
}

double unstretched(Constant::Scale scale, double place) {
    if (scale == Constant::linear) return place;
    return scale == Constant::odds ? 1 / (1 + portable_exp(-place)) : portable_exp(place);
}

template <class... Format>
double reprinted(double value, Format... format) {
    char digits[64];
    const char* end = std::to_chars(digits, digits + sizeof digits, value, format...).ptr;
    std::from_chars(digits, end, value);
    return value;
}

}  // namespace

double Constant::position_of(double value) const {
    const double from = stretched(scale, low);
    const double to = stretched(scale, high);
    return to > from ? (stretched(scale, value) - from) / (to - from) : 0.5;
}

double Constant::value_at(double position) const {
    const double from = stretched(scale, low);
    const double to = stretched(scale, high);
    double value = unstretched(scale, from + std::clamp(position, 0.0, 1.0) * (to - from));
    if (whole)
        value = std::round(value);
    else if (scale == odds && value > 0.9)  // What matters in 0.9995 is its distance from 1.
        value = reprinted(1 - rounded(1 - value), std::chars_format::general, 12);
    else
        value = rounded(value);
    return std::clamp(value, low, high);
}

double rounded(double value) {
    return reprinted(value, std::chars_format::scientific, 2);
}

std::string real_literal(double value) {
    char digits[32];
    std::string text(digits,
                     std::to_chars(digits, digits + 32, value, std::chars_format::general).ptr);
    return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

}  // namespace coevo

#pragma once

#include <cstdint>

// Operators include this too, so it is installed with their headers.
namespace coevo {

/// The next number of SplitMix64 (Steele, Lea and Flood, 2014): a counter that steps by
/// 2^64 / golden ratio, scrambled by a bijection.
constexpr std::uint64_t splitmix64(std::uint64_t& state) {
    std::uint64_t z = state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/// Random bits as a number in [0, 1).
constexpr double unit_interval(std::uint64_t bits) {
    return static_cast<double>(bits >> 11) * 0x1p-53;
}

}  // namespace coevo

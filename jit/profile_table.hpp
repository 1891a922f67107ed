#pragma once

#include <array>
#include <string>

namespace coevo::jit {

/// What an operator that was compiled with Options::profile keeps up to date.
struct ProfileTable {
    static constexpr int capacity = 256;
    using Name = std::array<char, 64>;

    std::array<double, capacity> work;
    std::array<Name, capacity> names;  ///< Each ends with a 0.
};

inline std::string profile_symbol(int component) {
    return "coevo_profile_" + std::to_string(component);
}

}  // namespace coevo::jit

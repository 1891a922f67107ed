#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

// Length-prefixed strings, for cache entries, cache keys and the compile child's answer.
namespace coevo::jit {

inline void put_field(std::string& out, std::string_view field) {
    const std::uint64_t size = field.size();
    out.append(reinterpret_cast<const char*>(&size), sizeof size).append(field);
}

/// Removes the first field from `in`. A truncated field is empty, and empties `in`.
inline std::string_view take_field(std::string_view& in) {
    std::uint64_t size = 0;
    if (in.size() >= sizeof size) std::memcpy(&size, in.data(), sizeof size);
    if (in.size() < sizeof size || in.size() - sizeof size < size) return in = {};
    const std::string_view field = in.substr(sizeof size, size);
    in.remove_prefix(sizeof size + size);
    return field;
}

}  // namespace coevo::jit

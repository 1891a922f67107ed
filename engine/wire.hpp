#pragma once

#include <cstring>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "base/errors.hpp"

// How messages travel between the program and its workers. Both are the same binary, so plain
// data is copied as it is; any other struct lists its members in `fields()`.
namespace coevo::wire {

template <class Value>
void put(std::string& bytes, const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::is_same_v<Value, std::string>) {
        put(bytes, value.size());
        bytes += value;
    } else if constexpr (requires { value.size(); }) {
        put(bytes, value.size());
        for (const auto& element : value) put(bytes, element);
    } else {
        std::apply([&](const auto&... field) { (put(bytes, field), ...); },
                   const_cast<Value&>(value).fields());
    }
}

inline std::string_view take(std::string_view& bytes, std::size_t count) {
    if (count > bytes.size()) throw OutsideError("a worker's message is cut short");
    const std::string_view front = bytes.substr(0, count);
    bytes.remove_prefix(count);
    return front;
}

template <class Value>
void get(std::string_view& bytes, Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
        std::memcpy(&value, take(bytes, sizeof value).data(), sizeof value);
    } else if constexpr (requires { value.size(); }) {
        std::size_t size = 0;
        get(bytes, size);
        if constexpr (std::is_same_v<Value, std::string>) {
            value = take(bytes, size);
        } else {
            while (size-- > 0) get(bytes, value.emplace_back());
        }
    } else {
        std::apply([&](auto&... field) { (get(bytes, field), ...); }, value.fields());
    }
}

template <class Value>
std::string encode(const Value& value) {
    std::string bytes;
    put(bytes, value);
    return bytes;
}

template <class Value>
Value decode(std::string_view bytes) {
    Value value{};
    get(bytes, value);
    return value;
}

}  // namespace coevo::wire

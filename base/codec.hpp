#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "base/errors.hpp"

// Values as bytes, for a reader that is the same build. Plain data is copied as it lies in memory.
// A string or vector is its length in 64 bits and then its elements. Any other struct lists its
// members in `fields()`, with std::tie.
//
// Reading takes any bytes: it stays within them, and a length that they cannot hold allocates
// nothing. It checks the framing only, so a type for untrusted bytes must hold no bool or pointer.
namespace coevo::codec {

template <class Value>
concept Sequence = requires(Value value) {
    value.data();
    value.size();
} && (std::is_same_v<Value, std::string_view> || !std::is_trivially_copyable_v<Value>);

/// Appends the values to `bytes`.
template <class... Values>
void put(std::string& bytes, const Values&... values);

/// Reads the values from the front of `bytes`, and removes them; false if they are not all there.
/// A std::string_view then points into `bytes`.
template <class... Values>
[[nodiscard]] bool take(std::string_view& bytes, Values&... values);

namespace detail {

template <class Value>
void put_one(std::string& bytes, const Value& value) {
    if constexpr (Sequence<Value>) {
        using Element = typename Value::value_type;
        put(bytes, static_cast<std::uint64_t>(value.size()));
        if constexpr (!std::is_trivially_copyable_v<Element> || Sequence<Element>) {
            for (const Element& element : value) put(bytes, element);
        } else if (!value.empty()) {
            bytes.append(reinterpret_cast<const char*>(value.data()),
                         value.size() * sizeof(Element));
        }
    } else if constexpr (std::is_trivially_copyable_v<Value>) {
        static_assert(!std::is_array_v<Value> && !std::is_pointer_v<Value>);
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
        std::apply([&](const auto&... fields) { put(bytes, fields...); },
                   const_cast<Value&>(value).fields());
    }
}

template <class Value>
bool take_elements(std::string_view& bytes, Value& value, std::uint64_t count) {
    using Element = typename Value::value_type;
    if constexpr (!std::is_trivially_copyable_v<Element> || Sequence<Element>) {
        value.clear();
        while (count-- > 0)
            if (!take(bytes, value.emplace_back())) return false;
    } else {
        if (count > bytes.size() / sizeof(Element)) return false;
        if constexpr (std::is_same_v<Element, char> &&
                      std::is_assignable_v<Value&, std::string_view>) {
            value = bytes.substr(0, count);
        } else {
            value.resize(count);
            if (count > 0) std::memcpy(value.data(), bytes.data(), count * sizeof(Element));
        }
        bytes.remove_prefix(count * sizeof(Element));
    }
    return true;
}

template <class Value>
bool take_one(std::string_view& bytes, Value& value) {
    if constexpr (Sequence<Value>) {
        std::uint64_t count = 0;
        return take(bytes, count) && take_elements(bytes, value, count);
    } else if constexpr (std::is_trivially_copyable_v<Value>) {
        if (bytes.size() < sizeof value) return false;
        std::memcpy(&value, bytes.data(), sizeof value);
        bytes.remove_prefix(sizeof value);
        return true;
    } else {
        return std::apply([&](auto&... fields) { return take(bytes, fields...); }, value.fields());
    }
}

}  // namespace detail

template <class... Values>
void put(std::string& bytes, const Values&... values) {
    (detail::put_one(bytes, values), ...);
}

template <class... Values>
bool take(std::string_view& bytes, Values&... values) {
    return (detail::take_one(bytes, values) && ...);
}

template <class... Values>
std::string encode(const Values&... values) {
    std::string bytes;
    put(bytes, values...);
    return bytes;
}

/// False unless `bytes` are exactly these values.
template <class... Values>
[[nodiscard]] bool decode_into(std::string_view bytes, Values&... values) {
    return take(bytes, values...) && bytes.empty();
}

/// For a message from another process. Throws OutsideError unless `bytes` are exactly one Value.
template <class Value>
Value decode(std::string_view bytes) {
    Value value{};
    if (!decode_into(bytes, value)) throw OutsideError("a message between processes is damaged");
    return value;
}

}  // namespace coevo::codec

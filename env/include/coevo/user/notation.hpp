#pragma once

// Solutions as text, one component a line: "routes: [[3, 1], [0, 2]]". It is also their encoding.

#include <array>
#include <coevo/user/input.hpp>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace coevo::user {

COEVO_API void append_integer(std::string& text, long long value);
/// The shortest form that reads back as the same value. Throws std::domain_error unless finite.
COEVO_API void append_real(std::string& text, double value);

template <class T>
concept FixedLength = requires { std::tuple_size<T>::value; };

template <class T>
concept AnyLength = std::is_same_v<T, std::vector<typename T::value_type>>;

template <class T>
void write_value(std::string& text, const T& value) {
    if constexpr (std::is_floating_point_v<T>) {
        append_real(text, static_cast<double>(value));
    } else if constexpr (std::is_integral_v<T>) {
        append_integer(text, static_cast<long long>(value));
    } else {
        static_assert(FixedLength<T> || AnyLength<T>,
                      "a component is made of numbers, std::vector, array, pair and tuple");
        bool first = true;
        const auto write_element = [&](const auto& element) {
            if (!std::exchange(first, false)) text += ", ";
            write_value(text, element);
        };
        text += '[';
        if constexpr (FixedLength<T>) {
            std::apply([&](const auto&... elements) { (write_element(elements), ...); }, value);
        } else if constexpr (AnyLength<T>) {
            for (const typename T::value_type& element : value) write_element(element);
        }
        text += ']';
    }
}

template <class T>
void read_value(Input& in, std::string_view what, T& value) {
    using Limits = std::numeric_limits<T>;
    if constexpr (std::is_same_v<T, float>) {
        value = static_cast<float>(in.real(what, Limits::lowest(), Limits::max()));
    } else if constexpr (std::is_floating_point_v<T>) {
        value = in.real(what);
    } else if constexpr (std::is_integral_v<T>) {
        // Unsigned 64-bit values, such as bit sets, travel as the signed value with the same bits.
        using Range = std::numeric_limits<std::conditional_t<sizeof(T) == 8, long long, T>>;
        value = static_cast<T>(in.long_integer(what, Range::min(), Range::max()));
    } else if constexpr (FixedLength<T>) {
        in.expect("[");
        std::apply([&](auto&... elements) { (read_value(in, what, elements), ...); }, value);
        in.expect("]");
    } else if constexpr (AnyLength<T>) {
        in.expect("[");
        while (!in.accept("]")) {
            typename T::value_type element{};
            read_value(in, what, element);
            value.push_back(std::move(element));
        }
    }
}

/// `Binding` is the generated class that ties a manifest to its header.
template <class Binding>
std::string solution_text(const typename Binding::Solution& solution) {
    std::string text;
    Binding::each_component(solution, [&](const char* name, const auto& component) {
        text += name;
        text += ": ";
        write_value(text, component);
        text += '\n';
    });
    return text;
}

template <class Binding>
typename Binding::Solution parse_solution(std::string_view text, std::string_view file) {
    Input in(text, file, "[]:");
    in.separate_by(",");
    typename Binding::Solution solution{};
    Binding::each_component(solution, [&](const char* name, auto& component) {
        in.expect(name);
        in.expect(":");
        component = {};
        read_value(in, name, component);
    });
    in.expect_end();
    return solution;
}

template <class Binding>
typename Binding::Instance parse_instance(std::string_view text, std::string_view file) {
    Input in(text, file);
    typename Binding::Instance instance = Binding::read(in);
    in.expect_end();
    return instance;
}

}  // namespace coevo::user

#pragma once

#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "env/ttp/reader.hpp"

namespace coevo::ttp {

/// A 3 x 4 rectangle on which each unit of load costs 0.1 of speed. Its items are on lines 16
/// to 18.
inline const std::string square_file =
    "PROBLEM NAME: square\n"
    "KNAPSACK DATA TYPE: uncorrelated\n"
    "DIMENSION: 4\n"
    "NUMBER OF ITEMS: 3\n"
    "CAPACITY OF KNAPSACK: 9\n"
    "MIN SPEED: 0.1\n"
    "MAX SPEED: 1\n"
    "RENTING RATIO: 0.5\n"
    "EDGE_WEIGHT_TYPE: CEIL_2D\n"
    "NODE_COORD_SECTION (INDEX, X, Y):\n"
    "1 0 0\n"
    "2 3 0\n"
    "3 3 4\n"
    "4 0 4\n"
    "ITEMS SECTION (INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):\n"
    "1 20 4 2\n"
    "2 30 5 3\n"
    "3 10 6 4\n";

inline Data square() {
    return {.cities = {{0, 0}, {3, 0}, {3, 4}, {0, 4}},
            .items = {{20, 4, 1, 1}, {30, 5, 2, 2}, {10, 6, 3, 3}},
            .capacity = 9,
            .rent = 0.5};
}

inline Data read(std::string_view bytes) {
    std::vector<std::string> warnings;
    return read_instance(bytes, "f.ttp", warnings);
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

/// The message of the InputError that the action throws.
template <class Action>
std::string refusal(Action action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "it was accepted";
}

}  // namespace coevo::ttp

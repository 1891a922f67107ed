#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace coevo::compare {

/// A number, or the lack of one. CSV gets every digit of it.
struct Figure {
    std::optional<double> value;
    int decimals = 0;
    bool significant = false;  ///< `decimals` counts significant digits.
};

using Cell = std::variant<std::string, Figure>;

struct Table {
    std::string name;  ///< Of its CSV file and its JSON key.
    std::string caption;
    std::vector<std::string> columns;  ///< In snake_case.
    std::vector<std::vector<Cell>> rows;
};

// Whatever a text cell holds, it stays text in each of these.
std::string to_text(const Table& table);
std::string to_csv(const Table& table);
std::string to_markdown(const Table& table);
/// A `tabular` that needs no package.
std::string to_latex(const Table& table);

}  // namespace coevo::compare

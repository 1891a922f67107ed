#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace coevo {

/// What is left of an operator without all that cannot change its search: names, comments, layout,
/// qualifiers, attributes, needless braces, the spelling of numbers and of increments, and
/// constants and functions that nothing uses.
class Essence {
public:
    explicit Essence(std::string_view source);

    /// With `tuned`, a number may also differ within the range that the tuner searches for it.
    bool repeats(const Essence& earlier, bool tuned) const;

private:
    struct Number {
        std::string spelling;
        std::optional<double> value;  ///< Of a decimal number.
        std::optional<std::pair<double, double>> range;
    };

    std::string shape_;  ///< A digest, with all numbers alike.
    std::vector<Number> numbers_;
};

}  // namespace coevo

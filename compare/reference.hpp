#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::compare {

/// Known objectives, by instance.
struct Reference {
    std::string column;
    std::map<std::string, double> values;
    /// Where the table could also have been read otherwise. Show them to the user.
    std::vector<std::string> warnings;

    /// By the instance file's path, name or stem; failing that, by the only name that differs
    /// from it in nothing but folder, extension, letter case and `-` for `_`.
    std::optional<double> of(const std::string& file) const;
};

/// Reads a table that names the instances in its first column, or in one with a heading such as
/// instance. `column` is a heading or a number from 1. Without it the values come from a column
/// with a usual heading, such as optimum, or else from the first that holds numbers. `decimal` is
/// "point", "comma", or empty to tell from the table. Throws InputError.
Reference read_reference(std::string_view bytes, const std::string& file, const std::string& column,
                         const std::string& decimal = "");

}  // namespace coevo::compare

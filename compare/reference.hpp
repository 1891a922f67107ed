#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace coevo::compare {

/// Known objectives, by instance.
struct Reference {
    std::string column;
    std::map<std::string, double> values;

    /// By the instance file's path, name or stem.
    std::optional<double> of(const std::string& file) const;
};

/// Reads a table that names the instances in its first column, or in one called instance, file
/// or name. Without a `column`, it takes one with a
/// usual name, such as optimum, or else the first that holds numbers. Throws InputError.
Reference read_reference(std::string_view bytes, const std::string& file,
                         const std::string& column);

}  // namespace coevo::compare

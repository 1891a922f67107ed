#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <vector>

#include "base/files.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {

/// Settings for the shortest run that still breeds and selects.
constexpr const char* small_run = R"(
[instances]
train_count = 4
validation_count = 2
test_count = 2
sizes = [30]
[trajectory]
work_per_size = 50_000
restarts = 1
min_cases = 4
[breeding]
population = 2
prune = 1
)";

/// The standard output of a command that must succeed.
inline std::string output_of(const std::vector<std::string>& arguments) {
    const Finished finished = run_program(arguments);
    EXPECT_EQ(finished.code, 0) << arguments.front() << ": " << finished.out << finished.err;
    return finished.out;
}

/// The number that follows the first "key": in a JSON text.
inline double number_in(const std::string& json, const std::string& key) {
    const std::size_t at = json.find('"' + key + "\":");
    if (at == std::string::npos) throw std::runtime_error("no " + key + " in " + json);
    return std::stod(json.substr(at + key.size() + 3));
}

/// A copy, in `folder`, of one of tests/user/problems.
inline std::string copy_of_problem(const std::string& name, const TempFolder& folder) {
    std::filesystem::copy(source_dir() / "tests/user/problems" / name, folder / name,
                          std::filesystem::copy_options::recursive);
    return folder / name;
}

/// Replaces the first `from` in a file, and returns the number of its line.
inline int edit(const std::string& file, const std::string& from, const std::string& to) {
    std::string text = read_file(file);
    const std::size_t at = text.find(from);
    if (at == std::string::npos) throw std::runtime_error(file + " lacks " + from);
    write_file(file, text.replace(at, from.size(), to));
    return 1 + static_cast<int>(std::count(text.data(), text.data() + at, '\n'));
}

}  // namespace coevo::test

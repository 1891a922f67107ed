#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/stop.hpp"

namespace coevo::cli {

/// One flag ("--time") or positional argument ("FILE") and the variable that it fills.
struct Option {
    using Target =
        std::variant<bool*, int*, std::int64_t*, std::uint64_t*, double*, std::string*,
                     std::vector<std::string>*, std::optional<int>*, std::optional<std::int64_t>*,
                     std::optional<std::uint64_t>*, std::optional<double>*>;
    std::string name;
    Target target;
    std::string value_name;  ///< "SECONDS"
    std::string help;
    bool required = false;
};

/// A subcommand, declared as data so that help, manual page and completion come from one source
/// and only main.cpp pays for the parser's headers.
struct Command {
    std::string name;
    std::string summary;
    std::string example;
    std::vector<Option> options;
    /// Returns the exit code: 0, or 1 for "judged and refused". main() turns the exceptions of
    /// base/errors.hpp into the others. It owns the variables that `options` point to.
    /// Signals stop its token.
    std::function<int(const StopToken&)> run;
    /// Set to receive the arguments that no option took.
    std::vector<std::string>* extras = nullptr;
};

/// `const Registration registration(make_command);` in a command's file adds it to the program.
struct Registration {
    explicit Registration(Command (*make)());
};

/// Every registered command, by name.
std::vector<Command> all_commands();

}  // namespace coevo::cli

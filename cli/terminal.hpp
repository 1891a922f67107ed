#pragma once

#include <chrono>
#include <cstdio>
#include <string>
#include <string_view>

#include "base/log.hpp"

namespace coevo::cli {

/// Prints a line on standard output, with control characters spelled out.
void say(std::string_view line);
/// Likewise on standard error.
void note(std::string_view line);
/// "warning: ..." and "error: ..." on standard error, coloured on a terminal unless NO_COLOR is
/// set.
void warn(std::string_view message);
void print_error(std::string_view message);

/// Whether standard output is a pipe that its reader has closed, as `head` does, or a terminal
/// that has been closed.
bool output_reader_left();

/// Prints on standard error.
Log& terminal_log();

/// One line on standard error that is redrawn on a terminal, and elsewhere printed as plain lines.
class ProgressLine {
public:
    ProgressLine() = default;
    ~ProgressLine() { clear(); }
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    /// Off a terminal, prints a line every few seconds, or at once if it is a `milestone`.
    void update(std::string_view text, bool milestone = false);
    void clear();

private:
    std::chrono::steady_clock::time_point printed_ = std::chrono::steady_clock::now();
};

}  // namespace coevo::cli

#include "cli/terminal.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <mutex>

#include "base/text.hpp"

namespace coevo::cli {
namespace {

std::mutex screen;
bool line_drawn = false;

bool on_terminal() {
    const char* term = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (term == nullptr || std::string_view(term) != "dumb");
}

void erase_line() {
    if (line_drawn) std::fputs("\r\x1b[K", stderr);
    line_drawn = false;
}

void print_line(std::FILE* stream, const std::string& line) {
    const std::lock_guard lock(screen);
    erase_line();
    std::fputs((line + '\n').c_str(), stream);
    std::fflush(stream);
}

std::string label(const char* word, int colour) {
    const char* no_colour = std::getenv("NO_COLOR");
    if (!on_terminal() || (no_colour != nullptr && *no_colour != 0)) return word;
    return fmt::format("\x1b[1;{}m{}\x1b[0m", colour, word);
}

}  // namespace

void say(std::string_view line) {
    print_line(stdout, printable(line));
}
void note(std::string_view line) {
    print_line(stderr, printable(line));
}
void warn(std::string_view message) {
    print_line(stderr, label("warning: ", 33) + printable(message));
}
void print_error(std::string_view message) {
    print_line(stderr, label("error: ", 31) + printable(message));
}

bool output_reader_left() {
    pollfd output{.fd = STDOUT_FILENO, .events = 0, .revents = 0};
    return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

Log& terminal_log() {
    struct TerminalLog : Log {
        void note(std::string_view line) override { cli::note(line); }
        void warn(std::string_view message) override { cli::warn(message); }
        void progress(std::string_view line) override { line_.update(line); }
        void end_progress() override { line_.clear(); }

        ProgressLine line_;
    };
    static TerminalLog log;
    return log;
}

void ProgressLine::update(std::string_view text, bool milestone) {
    using namespace std::chrono_literals;
    const std::lock_guard lock(screen);
    const bool terminal = on_terminal();
    const auto now = std::chrono::steady_clock::now();
    if (!milestone && now - printed_ < (terminal ? 100ms : 5000ms)) return;
    printed_ = now;
    std::string line = printable(text);
    winsize window{};
    if (terminal && ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 1)
        line = line.substr(0, window.ws_col - 1);
    std::fputs((terminal ? "\r" + line + "\x1b[K" : line + '\n').c_str(), stderr);
    line_drawn = terminal;
}

void ProgressLine::clear() {
    const std::lock_guard lock(screen);
    erase_line();
}

}  // namespace coevo::cli

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>

#include "base/errors.hpp"
#include "base/machine_failure.hpp"
#include "cli/command.hpp"
#include "cli/manual.hpp"
#include "cli/signals.hpp"
#include "cli/terminal.hpp"
#include "engine/worker.hpp"

namespace coevo::cli {
namespace {

/// Decimal and finite; a whole number may also be written as 2e9.
template <class Number>
Number parse_number(const std::string& name, const std::string& text) {
    const char* const end = text.data() + text.size();
    Number number{};
    if (const auto read = std::from_chars(text.data(), end, number);
        read.ptr == end && read.ec == std::errc{} && std::isfinite(number))
        return number;
    double real = 0;
    if (const auto read = std::from_chars(text.data(), end, real);
        read.ptr == end && read.ec == std::errc{} && real == std::floor(real) && real >= 0 &&
        real < static_cast<double>(std::numeric_limits<Number>::max()))
        return static_cast<Number>(real);
    throw InputError(name + ": '" + text + "' is not a " +
                     (std::is_integral_v<Number> ? "whole number in range" : "finite number"));
}

template <class Number, class Target>
CLI::Option* add_number(CLI::App& app, const Option& option, Target* target) {
    return app.add_option_function<std::string>(
        option.name,
        [target, name = option.name](const std::string& text) {
            *target = parse_number<Number>(name, text);
        },
        option.help);
}

void add_option(CLI::App& app, const Option& option) {
    CLI::Option* added = std::visit(
        [&]<class Target>(Target* target) {
            if constexpr (std::is_same_v<Target, bool>)
                return app.add_flag(option.name, *target, option.help);
            else if constexpr (std::is_arithmetic_v<Target>)
                return add_number<Target>(app, option, target);
            else if constexpr (requires { target->has_value(); })
                return add_number<typename Target::value_type>(app, option, target);
            else
                return app.add_option(option.name, *target, option.help);
        },
        option.target);
    added->type_name(option.value_name)->required(option.required);
}

/// Newer versions of CLI11 reflow the footer, which would break an example's command line.
void keep_footer_as_written(auto& formatter) {
    if constexpr (requires { formatter.enable_footer_formatting(false); })
        formatter.enable_footer_formatting(false);
}

int dispatch(int argc, char** argv, const StopToken& stop) {
    const std::vector<Command> commands = all_commands();
    CLI::App app(program_summary, "coevo-jit");
    app.set_version_flag("--version", "coevo-jit " COEVO_VERSION);
    keep_footer_as_written(*app.get_formatter());
    app.footer("Example:\n  coevo-jit run ttp\n\nEach command has its own --help.");
    app.require_subcommand(0, 1);
    const CLI::Option* manual =
        app.add_flag("--manual")->description("Print the manual page, in roff");
    const CLI::Option* completion =
        app.add_flag("--completion")->description("Print a bash completion script");
    for (const Command& command : commands) {
        CLI::App* parser = app.add_subcommand(command.name, command.summary);
        parser->footer("Example:\n  " + command.example)->allow_extras(command.extras != nullptr);
        for (const Option& option : command.options) add_option(*parser, option);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& shown) {
        return app.exit(shown);
    } catch (const CLI::ParseError& error) {
        const auto chosen = app.get_subcommands();
        throw InputError(std::string(error.what()) + "; see: coevo-jit " +
                         (chosen.empty() ? "" : chosen.front()->get_name() + " ") + "--help");
    }
    for (const Command& command : commands) {
        if (!app.got_subcommand(command.name)) continue;
        if (command.extras) *command.extras = app.get_subcommand(command.name)->remaining();
        return command.run(stop);
    }
    if (!*manual && !*completion) {
        note(app.help());
        return 2;
    }
    say(*manual ? manual_page(commands) : bash_completion(commands));
    return 0;
}

int fail(const std::exception& error, int code) {
    print_error(explain(error));
    return code;
}

}  // namespace
}  // namespace coevo::cli

int main(int argc, char** argv) {
    using namespace coevo;
    engine::serve_if_worker(argc, argv);
    const StopToken stop = cli::stop_on_signals();
    try {
        const int code = cli::dispatch(argc, argv, stop);
        const bool written = std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
        if (!written && !cli::output_reader_left())
            throw OutsideError("cannot write to standard output");
        return code;
    } catch (const Interrupted& interrupt) {
        cli::note(interrupt.what());
        return 130;
    } catch (const InputError& error) {
        return cli::fail(error, 2);
    } catch (const std::exception& error) {
        return cli::fail(error, 3);
    }
}

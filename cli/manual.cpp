#include "cli/manual.hpp"

#include <fmt/core.h>

namespace coevo::cli {
namespace {

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char c : text)
        escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\n' ? "\n\\&" : std::string(1, c);
    return escaped;
}

constexpr const char* closing_sections = R"(.SH EXIT STATUS
0 done; 1 judged and refused (an infeasible solution, a rejected operator); 2 bad usage or input;
3 a failure outside (model service, disk, sandbox); 130 interrupted.
.SH ENVIRONMENT
.TP
.B XDG_CACHE_HOME
Where compiled operators and headers are cached; ~/.cache by default.
.TP
.B NO_COLOR
Turns colour off.
.TP
.BR OPENAI_API_KEY ", " ANTHROPIC_API_KEY ", ..."
The key of the provider that \-\-llm names.
.SH SEE ALSO
The pages in share/doc/coevo\-jit/docs of the installed tree.)";

}  // namespace

std::string manual_page(const std::vector<Command>& commands) {
    std::string page = fmt::format(
        ".TH COEVO-JIT 1 \"\" \"coevo-jit {}\"\n.SH NAME\ncoevo\\-jit \\- {}\n.SH SYNOPSIS\n"
        ".B coevo\\-jit\nCOMMAND [ARGUMENTS]\n.SH COMMANDS\n",
        COEVO_VERSION, program_summary);
    for (const Command& command : commands) {
        page += fmt::format(".SS {}\n{}.\n", command.name, roff(command.summary));
        for (const Option& option : command.options)
            page += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(option.name),
                                roff(option.value_name), roff(option.help));
        page += fmt::format(".PP\n.EX\n{}\n.EE\n", roff(command.example));
    }
    return page + closing_sections;
}

std::string bash_completion(const std::vector<Command>& commands) {
    std::string names;
    std::string cases;
    for (const Command& command : commands) {
        names += command.name + " ";
        cases += fmt::format("        {}) flags='--help", command.name);
        for (const Option& option : command.options)
            if (option.name.starts_with('-')) cases += " " + option.name;
        cases += "' ;;\n";
    }
    return fmt::format(R"(_coevo_jit() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} flags='--help --version' choices=''
    case ${{COMP_WORDS[1]}} in
{}    esac
    if [[ $word == -* ]]; then choices=$flags; elif ((COMP_CWORD == 1)); then choices='{}'; fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}}
complete -o default -F _coevo_jit coevo-jit)",
                       cases, names);
}

}  // namespace coevo::cli

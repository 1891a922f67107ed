#include "llm/prompt/api.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "base/files.hpp"
#include "base/text.hpp"
#include "llm/lines.hpp"
#include "llm/outline.hpp"

namespace coevo::llm {
namespace {

namespace fs = std::filesystem;
using View = std::string_view;

/// Follows the conditionals on COEVO_NO_TOOLS. Both branches of any other one are shown.
class Conditionals {
public:
    explicit Conditionals(bool tools) : tools_(tools) {}

    /// True when the line is one of those directives.
    bool follow(View directive) {
        const View word = trim(directive.substr(1));
        if (word.starts_with("if")) {
            const bool negated = word.starts_with("ifndef") || contains(word, "!");
            shown_.push_back(contains(word, "COEVO_NO_TOOLS") ? std::optional(negated == tools_)
                                                              : std::nullopt);
            return shown_.back().has_value();
        }
        if (shown_.empty()) return false;
        const std::optional<bool> innermost = shown_.back();
        if (word.starts_with("endif"))
            shown_.pop_back();
        else if (word.starts_with("else") && innermost)
            shown_.back() = !*innermost;
        else
            return false;
        return innermost.has_value();
    }

    bool visible() const { return std::count(shown_.begin(), shown_.end(), false) == 0; }

private:
    bool tools_;
    std::vector<std::optional<bool>> shown_;
};

bool is_definition_of_member(const Declaration& function) {
    const View before = between(function.head.data(), function.name.data());
    return !function.name.empty() && (before.ends_with("::") || before.ends_with("::~"));
}

bool is_internal(const Declaration& declaration) {
    if (declaration.kind == Declaration::scope)
        return declaration.head.starts_with("extern") ||
               is_one_of(declaration.name, {"detail", "internal"});
    if (declaration.kind == Declaration::function && is_definition_of_member(declaration))
        return true;
    const std::vector<CppToken> tokens = cpp_tokens(declaration.code);
    const bool forward = tokens.size() == 3 && is_one_of(tokens[0].text, {"class", "struct"});
    return declaration.kind == Declaration::directive || forward ||
           declaration.code.ends_with("= delete;") ||
           (!tokens.empty() && is_one_of(tokens[0].text, {"friend", "static_assert", ";"}));
}

/// The public declarations of a file, namespace or class, without the bodies of functions.
std::string declarations(View source, int depth, bool is_public, bool types_only) {
    std::string text;
    const std::string indent(static_cast<std::size_t>(4 * depth), ' ');
    const char* previous_end = source.data();
    for (const Declaration& declaration : outline(source)) {
        const View gap = between(previous_end, declaration.whole.data());
        previous_end = end_of(declaration.whole);
        if (declaration.kind == Declaration::access) is_public = declaration.name == "public";
        if (!is_public || declaration.kind == Declaration::access || is_internal(declaration))
            continue;
        const View above = between(declaration.whole.data(), declaration.code.data());
        std::string shown(above);
        if (declaration.kind == Declaration::scope) {
            const std::string inner = declarations(declaration.body, depth, true, types_only);
            // Only the problem's own namespace is open to operators.
            if (!types_only)
                text += "\n" + shown + inner;
            else if (!trim(inner).empty())
                text += "\n" + std::string(declaration.head) + " {\n" + inner + "}\n";
            continue;
        }
        if (types_only && declaration.kind != Declaration::type) continue;
        if (declaration.kind == Declaration::function) {
            shown.append(declaration.head).append(";");
        } else if (declaration.kind == Declaration::type && !contains(declaration.head, "enum ")) {
            const View head = declaration.head;
            const View keyword =
                trim_end(between(head.data(), std::max(head.data(), declaration.name.data())));
            const bool is_class = contains(keyword.substr(keyword.rfind('>') + 1), "class");
            shown.append(head).append(is_class ? " {\n" + indent + "public:\n" : " {\n");
            shown.append(declarations(declaration.body, depth + 1, !is_class, false));
            shown.append(indent).append(
                between(end_of(declaration.body), end_of(declaration.code)));
        } else {
            shown.append(declaration.code);
        }
        shown.append(between(end_of(declaration.code), end_of(declaration.whole)));
        if (!text.empty() && std::count(gap.begin(), gap.end(), '\n') > 1) text += '\n';
        text += indent + shown + "\n";
    }
    return text;
}

bool handles_files(const Declaration& function) {
    return is_one_of(function.name, {"read_instance", "generate_instance", "plot_solution"}) ||
           contains_any(" " + bare_code(function.head),
                        {" Input & ", " Input * ", " istream & ", " ostream & "});
}

/// Without the functions that read and write files, which no operator can call.
std::string without_file_handling(View source, int depth = 0) {
    constexpr int deepest = 4;
    std::string text;
    const char* done = source.data();
    for (const Declaration& declaration : outline(source)) {
        const bool nests = declaration.kind == Declaration::scope ||
                           (declaration.kind == Declaration::type && !declaration.body.empty());
        if (nests && depth < deepest) {
            text.append(between(done, declaration.body.data()));
            text.append(without_file_handling(declaration.body, depth + 1));
            done = end_of(declaration.body);
        } else if (declaration.kind == Declaration::function && handles_files(declaration)) {
            text.append(between(done, declaration.whole.data()));
            done = end_of(declaration.whole);
        }
    }
    return text.append(between(done, end_of(source)));
}

class ApiReader {
public:
    ApiReader(const ProblemSpec& problem, bool tools) : problem_(problem), tools_(tools) {}

    /// `own`: the header belongs to the problem. Of those that all problems share, only the types
    /// are shown, since their functions are for kernels.
    void read(const fs::path& file, bool own) {
        if (!seen_.insert(fs::weakly_canonical(file)).second) return;
        const bool whole = own && !problem_.folder.empty();
        const std::string source = decode_text(read_file(file), file);
        Conditionals conditionals(tools_);
        std::string code;
        bool off = false, continued = false;
        for (const View line : split_lines(source)) {
            const View bare = trim(line);
            if (bare.starts_with("// prompt: o")) off = bare.starts_with("// prompt: off");
            if (bare.starts_with('#') && conditionals.follow(bare)) continue;
            if (off || bare.starts_with("// prompt: o") || !conditionals.visible()) continue;
            const bool directive = continued || bare.starts_with('#');
            continued = directive && bare.ends_with('\\');
            if (bare.starts_with("#include"))
                include(bare, file, own);
            else if (!directive || (whole && bare != "#pragma once"))
                code.append(line).push_back('\n');
        }
        if (whole) {
            code = without_file_handling(code);
        } else {
            for (const View noise : {"COEVO_API ", "[[nodiscard]] "})
                code = replace_all(code, noise, "");
            code = replace_all(declarations(code, 0, true, !own), "\ninline ", "\n");
        }
        text_ += "\n" + code;
    }

    std::string text() const {
        std::string text = text_;
        while (contains(text, "\n\n\n")) text = replace_all(text, "\n\n\n", "\n\n");
        return std::string(trim(text));
    }

private:
    void include(View directive, const fs::path& from, bool own) {
        const std::size_t open = directive.find_first_of("<\"");
        if (open == View::npos) return;
        const View name =
            directive.substr(open + 1, directive.find_first_of(">\"", open + 1) - open - 1);
        // These read files, drive the search or serve the composer.
        if (name.starts_with("coevo/user/")) return;
        const fs::path beside = from.parent_path() / name;
        const fs::path installed = resource_dir() / "include" / name;
        if (directive[open] == '"' && fs::is_regular_file(beside))
            read(beside, own);
        else if (fs::is_regular_file(installed))
            read(installed, problem_.folder.empty() &&
                                installed.parent_path().filename() == problem_.header.stem());
    }

    const ProblemSpec& problem_;
    bool tools_;
    std::set<fs::path> seen_;
    std::string text_;
};

}  // namespace

std::string describe_api(const ProblemSpec& problem, bool tools) {
    ApiReader reader(problem, tools);
    reader.read(problem.header, true);
    return reader.text();
}

}  // namespace coevo::llm

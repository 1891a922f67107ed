#include "llm/composer/composition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "llm/lines.hpp"
#include "llm/outline.hpp"

namespace coevo::llm {
namespace {

constexpr std::string_view heading = "//~ Joined by the composer, with no language model, as ";

struct Signature {
    std::vector<std::string> names;
    int own = -1;  // The parameter that holds the component itself.
};

Signature read_signature(const Component& component) {
    std::vector<std::string> parameters(1);
    int depth = 0;
    for (const char c : component.parameters) {
        depth += static_cast<int>(c == '<') - static_cast<int>(c == '>');
        if (c == ',' && depth == 0)
            parameters.emplace_back();
        else
            parameters.back() += c;
    }
    Signature signature;
    for (const std::string& parameter : parameters) {
        const std::vector<CppToken> tokens = cpp_tokens(parameter);
        const std::string name(tokens.empty() ? "" : tokens.back().text);
        const bool fits = contains(" " + bare_code(parameter), " " + bare_code(component.result));
        if (fits && (signature.own < 0 || name == component.name))
            signature.own = static_cast<int>(signature.names.size());
        signature.names.push_back(name);
    }
    return signature;
}

std::string step_function(const Component& component) {
    return component.function + "_step";
}

std::string call(const Component& component, std::size_t step, const Signature& signature) {
    std::string arguments;
    for (const std::string& name : signature.names)
        arguments += (arguments.empty() ? "" : ", ") + name;
    return fmt::format("step_{}::{}({})", step + 1, step_function(component), arguments);
}

std::string sequence_body(const std::vector<Step>& steps, const Component& component,
                          Signature signature) {
    std::string body =
        fmt::format("    {} proposal = {};\n", component.result, signature.names[signature.own]);
    signature.names[signature.own] = "proposal";
    for (std::size_t i = 0; i < steps.size(); ++i) {
        if (steps[i].weight > 1)
            body += fmt::format(
                "    for (int round = 0; round < {} && (round == 0 || !{}.should_stop()); "
                "++round)\n    ",
                steps[i].weight, signature.names.back());
        body += fmt::format("    proposal = {};\n", call(component, i, signature));
    }
    return body + "    return proposal;\n";
}

std::string choice_body(const std::vector<Step>& steps, const Component& component,
                        const Signature& signature) {
    std::string branches;
    int total = 0;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        total += steps[i].weight;
        branches += fmt::format("    {}return {};\n",
                                i + 1 < steps.size() ? fmt::format("if (draw < {}) ", total) : "",
                                call(component, i, signature));
    }
    return fmt::format("    const int draw = {}.rng.below({});\n{}", signature.names.back(), total,
                       branches);
}

/// The step in a namespace of its own. Its #include lines move out, and its macros end with it.
std::string enclose(const Step& step, std::size_t index, const Component& component,
                    std::string& includes) {
    const std::string_view name = find_operator(step.source, component).name;
    const std::string source =
        rename(step.source, name.empty() ? component.function : name, step_function(component));
    std::string text, undefs;
    for (const std::string_view line : split_lines(source)) {
        const std::string_view code = trim(line);
        const std::vector<CppToken> words =
            cpp_tokens(code.starts_with('#') ? code.substr(1) : std::string_view());
        if (!words.empty() && words[0].text == "include") {
            if (!contains(includes, code)) includes.append(code).push_back('\n');
            continue;
        }
        if (words.size() > 1 && words[0].text == "define")
            undefs += fmt::format("#undef {}\n", words[1].text);
        text.append(line).push_back('\n');
    }
    return fmt::format("namespace step_{0} {{\n\n{1}\n\n}}  // namespace step_{0}\n{2}\n",
                       index + 1, trim(text), undefs);
}

}  // namespace

std::string join(const Composition& composition, const Component& component) {
    const std::vector<Step>& steps = composition.steps;
    const Signature signature = read_signature(component);
    const bool sequence = composition.sequence && signature.own >= 0;
    if (steps.size() == 1 && (steps[0].weight == 1 || !sequence)) return steps[0].source;
    std::string includes, namespaces, weights;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        namespaces += enclose(steps[i], i, component, includes);
        weights += " " + std::to_string(steps[i].weight);
    }
    return fmt::format("{}{}{}{} {}({}) {{\n{}}}\n\n{}{}{}\n", includes,
                       includes.empty() ? "" : "\n", namespaces, component.result,
                       component.function, component.parameters,
                       sequence ? sequence_body(steps, component, signature)
                                : choice_body(steps, component, signature),
                       heading, sequence ? "sequence" : "choice", weights);
}

Composition split(const std::string& source, const Component& component) {
    const Composition whole{true, {{source}}};
    const std::size_t start = source.rfind(heading);
    if (start == std::string::npos) return whole;
    const std::vector<std::string> words = split_words(source.substr(start + heading.size()));
    if (words.size() < 2) return whole;

    Composition composition{words[0] == "sequence"};
    std::string includes;
    for (const Declaration& declaration : outline(source)) {
        if (declaration.kind == Declaration::directive && contains(declaration.code, "include"))
            includes.append(declaration.code).push_back('\n');
        if (declaration.kind != Declaration::scope) continue;
        if (composition.steps.size() + 1 >= words.size()) return whole;
        const std::string& weight = words[composition.steps.size() + 1];
        Step step{includes +
                  rename(trim(declaration.body), step_function(component), component.function) +
                  "\n"};
        std::from_chars(weight.data(), weight.data() + weight.size(), step.weight);
        step.weight = std::clamp(step.weight, 1, 1'000'000);
        composition.steps.push_back(std::move(step));
    }
    if (composition.steps.empty() || bare_code(join(composition, component)) != bare_code(source))
        return whole;
    return composition;
}

}  // namespace coevo::llm

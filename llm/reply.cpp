#include "llm/reply.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "llm/composer/derivation.hpp"
#include "llm/edits.hpp"
#include "llm/lessons.hpp"
#include "llm/lines.hpp"
#include "llm/markdown.hpp"
#include "llm/outline.hpp"
#include "llm/reasoning.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

constexpr std::size_t max_reply_bytes = 400'000;
constexpr std::size_t max_source_bytes = 100'000;
constexpr std::size_t max_blocks = 40;
constexpr View refusal_lead = "[no answer from the service] ";

bool starts_code(View line, const ProblemSpec& problem) {
    for (const View start : {"#include", "#define", "#pragma", "//", "/*", "template"})
        if (line.starts_with(start)) return true;
    if (line.empty() || lower(line).starts_with("idea") || contains(line, "`")) return false;
    if (line.ends_with('{') || (line.ends_with(';') && !contains(line, ". "))) return true;
    for (const View start : {"static ", "inline ", "struct ", "class ", "namespace ", "void ",
                             "int ", "double ", "bool ", "auto ", "std::", "constexpr "})
        if (line.starts_with(start)) return true;
    return std::any_of(problem.components.begin(), problem.components.end(),
                       [&](const Component& component) {
                           return line.starts_with(component.result + " ") && contains(line, "(");
                       });
}

/// Code with no fence: from the first line that looks like C++ to the last closing brace.
std::string unfenced_code(const std::vector<View>& lines, const ProblemSpec& problem) {
    std::string code;
    std::size_t complete = 0;
    for (const View line : lines) {
        if (code.empty() && !starts_code(trim(line), problem)) continue;
        code.append(line).push_back('\n');
        const View bare = trim(line.substr(0, line.find("//")));
        if (bare.ends_with('}') || bare.ends_with("};")) complete = code.size();
    }
    return code.substr(0, complete);
}

/// The first sentence that the reply has, for a model that forgot the idea line.
std::string first_remark(const Markdown& page, const std::string& source) {
    for (const CppToken& token : cpp_tokens(source))
        if (token.kind == CppToken::comment && token.text.starts_with("// "))
            return shorten(trim(token.text.substr(3)), 160);
    for (const View line : page.prose)
        if (!trim(line).empty() && !contains(source, trim(line))) return shorten(trim(line), 160);
    return "no idea line was given";
}

bool has_ellipsis(View body) {
    const std::string code = bare_code(body);
    return contains_any(code, {"; ... ", "{ ... ", "} ... "}) || code.starts_with("... ") ||
           contains_any(body, {"// ...", "/* ..."});
}

/// Whether the block is code from the prompt, or a part of it, and so nothing new.
bool is_quoted(const std::string& block, const WriteRequest& request) {
    const std::string code = bare_code(block);
    const auto holds_it = [&](const std::string& shown) {
        return contains(bare_code(shown), code);
    };
    return std::ranges::any_of(request.parents, holds_it, &OperatorView::source) ||
           (request.failed && std::ranges::any_of(request.failed->sources, holds_it));
}

/// The block that holds the component's operator. Models quote the parent, sketch and correct
/// themselves, so the last complete, new definition of the right name wins. Beside edits, nothing
/// less counts.
const std::string* choose_block(const std::vector<std::string>& blocks, const ProblemSpec& problem,
                                const WriteRequest& request, const Component& component,
                                bool has_edits) {
    const std::string* best = nullptr;
    int best_merit = 0;
    for (const std::string& block : blocks) {
        const Declaration function = find_operator(block, component);
        if (function.kind != Declaration::function) continue;
        const bool named = function.name == component.function;
        if (!named && std::any_of(problem.components.begin(), problem.components.end(),
                                  [&](const Component& c) { return c.function == function.name; }))
            continue;
        const bool sketch = count_uses(function.body, "return") == 0 || has_ellipsis(function.body);
        const bool quoted = is_quoted(block, request);
        if (has_edits && (quoted || sketch || !function.closed)) continue;
        const int merit = (quoted ? 0 : 8) + (named ? 4 : 0) + (function.closed ? 2 : 0) + !sketch;
        if (merit >= best_merit) {
            best = &block;
            best_merit = merit;
        }
    }
    return best;
}

bool is_definition(const Declaration& declaration) {
    static const std::set<View> statements{"", "if", "for", "while", "switch", "main", "FastEnv"};
    return !statements.contains(declaration.name) && declaration.closed &&
           (declaration.kind == Declaration::function || declaration.kind == Declaration::type ||
            declaration.code.starts_with("constexpr ") || declaration.code.starts_with("static ") ||
            (declaration.code.starts_with("using ") && contains(declaration.code, "=")));
}

/// The block, preceded by the definitions from earlier blocks that it uses and lacks.
std::string with_borrowed(const std::string& block, const std::vector<std::string>& blocks) {
    std::set<View> used, defined;
    const auto note_uses = [&](View code) {
        for (const CppToken& token : cpp_tokens(code)) used.insert(token.text);
    };
    note_uses(block);
    for (const Declaration& declaration : outline(block)) {
        defined.insert(declaration.name);
        if (declaration.kind != Declaration::scope) continue;
        for (const Declaration& inner : outline(declaration.body)) defined.insert(inner.name);
    }
    std::string borrowed;
    for (auto earlier = &block - blocks.data(); earlier-- > 0;) {
        const std::vector<Declaration> declarations = outline(blocks[earlier]);
        for (auto it = declarations.rbegin(); it != declarations.rend(); ++it) {
            if (!is_definition(*it) || !used.contains(it->name) || defined.contains(it->name))
                continue;
            defined.insert(it->name);
            note_uses(it->code);
            borrowed.insert(0, std::string(it->whole) + "\n\n");
        }
    }
    return borrowed + block;
}

/// Cuts out the other components' operators and the functions that only they call.
std::string without_others(std::string source, const ProblemSpec& problem, const Component& own) {
    std::set<std::string, std::less<>> suspects;
    for (const Component& component : problem.components) suspects.insert(component.function);
    for (std::size_t round = 0; round < max_blocks; ++round) {
        const std::vector<Declaration> all = outline(source);
        const auto unused = std::find_if(all.begin(), all.end(), [&](const Declaration& d) {
            return d.kind == Declaration::function && d.name != own.function &&
                   suspects.contains(d.name) && count_uses(source, d.name) == 1;
        });
        if (unused == all.end()) break;
        for (const CppToken& token : cpp_tokens(unused->body)) suspects.emplace(token.text);
        const std::size_t begin = unused->whole.data() - source.data();
        source.erase(begin, source.find_first_not_of('\n', begin + unused->whole.size()) - begin);
    }
    return source;
}

std::string tidy(View source) {
    source.remove_prefix(std::min(source.find_first_not_of('\n'), source.size()));
    // A no-break space, which chat pages put into copied code, is no space to a compiler.
    return replace_all(without_notes(source), "\xc2\xa0", " ");
}

/// What edits may apply to, most likely first; each entry has one source for each component.
std::vector<std::vector<std::string>> edit_bases(const WriteRequest& request) {
    std::vector<std::vector<std::string>> bases;
    if (request.failed && request.failed->sources.size() == request.components.size())
        bases.push_back(request.failed->sources);
    for (const OperatorView& parent : request.parents) {
        if (request.components.size() == 1 || &parent == request.parents.data())
            bases.emplace_back();
        bases.back().push_back(without_notes(parent.source));
    }
    std::erase_if(bases, [&](const auto& b) { return b.size() != request.components.size(); });
    return bases;
}

Rejection edit_failure(const std::string& reason) {
    return {"extract", reason + "\nNo edit was applied. Send the whole operator."};
}

std::variant<std::vector<std::string>, Rejection> edited_sources(const EditList& list,
                                                                 const WriteRequest& request) {
    std::string reason;
    for (std::vector<std::string>& sources : edit_bases(request)) {
        const std::string failure = apply_edits(list.edits, sources);
        if (failure.empty()) return sources;
        if (reason.empty()) reason = failure;
    }
    return edit_failure(reason.empty() ? "there is no code to edit" : reason);
}

/// A model that sends a file and then corrects it means the two together.
std::string corrected(const std::string& source, const std::vector<Edit>& edits) {
    std::vector<std::string> sources{source};
    for (const Edit& edit : edits) {
        std::vector<std::string> edited = sources;
        if (!is_applied(edit, sources[0]) && apply_edits({edit}, edited).empty()) sources = edited;
    }
    return sources[0];
}

/// Whether the text stops in the middle of its code, or just before it, though nothing said so.
/// Code that came earlier is then only a draft.
bool breaks_off(const ProblemSpec& problem, const EditList& list, const Markdown& page) {
    const View text = trim_end(list.rest);
    const auto operators = [&](View code, bool closed) {
        return std::ranges::any_of(problem.components, [&](const Component& component) {
            const Declaration function = find_operator(code, component);
            return function.kind == Declaration::function && function.closed == closed &&
                   (closed || !has_ellipsis(function.body));
        });
    };
    if (page.open) {
        const std::string& last = page.blocks.back();
        // A bare fence at the very end closes nothing and starts nothing.
        if (trim(last).empty() && (!list.edits.empty() || text.ends_with("```"))) return false;
        return !operators(last, true) || !outline(last).back().closed;
    }
    const std::size_t fence = std::max(text.rfind("```") + 1, text.rfind("~~~") + 1);
    const View tail = text.substr(fence == 0 ? 0 : fence + 2);
    if (tail.empty())
        return page.blocks.size() > 1 && list.edits.empty() && operators(page.blocks.back(), false);
    const bool announces =
        fence > 0 && list.edits.empty() && (tail.ends_with(':') || tail.ends_with(":**"));
    const std::vector<View> lines = split_lines(tail);
    const auto code =
        std::ranges::find_if(lines, [&](View line) { return starts_code(trim(line), problem); });
    return (announces && !contains(lower(lines.back()), "lesson")) ||
           (code != lines.end() && operators(between(code->data(), end_of(tail)), false));
}

Rejection cut_off(const std::string& detail = "") {
    return {cut_off_stage,
            "the reply was cut off before its end" + detail +
                "; think less and write less.\nFor whoever runs this: " + cut_off_advice};
}

}  // namespace

Reply refused_reply(const std::string& cause) {
    return {.reasoning = std::string(refusal_lead) + cause};
}

std::variant<Draft, Rejection> read_reply(const ProblemSpec& problem, const WriteRequest& request,
                                          Reply reply) {
    if (reply.text.empty() && reply.reasoning.starts_with(refusal_lead))
        return Rejection{refused_stage, reply.reasoning.substr(refusal_lead.size())};
    separate_reasoning(reply);
    if (reply.cut_off) return cut_off();
    if (trim(reply.text).empty()) return Rejection{"extract", "the reply holds no answer"};
    if (reply.text.size() > max_reply_bytes)
        return Rejection{"extract", "the reply is longer than 400,000 bytes; write less"};

    const EditList list = find_edits(reply.text);
    const Markdown page = read_markdown(list.rest);
    std::vector<std::string> blocks{unfenced_code(page.prose, problem)};
    const auto recent = static_cast<std::ptrdiff_t>(std::min(page.blocks.size(), max_blocks));
    blocks.insert(blocks.end(), page.blocks.end() - recent, page.blocks.end());
    for (const std::string& block : blocks)
        if (block.size() > max_source_bytes)
            return Rejection{"extract", "the code is longer than 100,000 bytes; write less"};
    if (list.unfinished) return cut_off(" (" + list.problem + ")");
    if (!list.problem.empty()) return edit_failure(list.problem);
    if (breaks_off(problem, list, page)) return cut_off();

    std::vector<const std::string*> chosen;
    for (const int index : request.components)
        chosen.push_back(choose_block(blocks, problem, request, problem.components.at(index),
                                      !list.edits.empty()));
    const auto missing =
        static_cast<std::size_t>(std::count(chosen.begin(), chosen.end(), nullptr));

    Draft draft{std::vector<std::string>(chosen.size())};
    if (missing > 0 && !list.edits.empty()) {
        auto edited = edited_sources(list, request);
        if (const auto* rejection = std::get_if<Rejection>(&edited)) return *rejection;
        draft.sources = std::get<0>(edited);
    } else if (missing < chosen.size() && request.failed &&
               request.failed->sources.size() == chosen.size()) {
        draft.sources = request.failed->sources;  // A repair need not repeat what was sound.
    }
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        const Component& component = problem.components[request.components[i]];
        if (chosen[i] != nullptr)
            draft.sources[i] = corrected(
                without_others(with_borrowed(*chosen[i], blocks), problem, component), list.edits);
        // Code too broken or too unusual to outline is the compiler's to explain.
        for (auto it = blocks.rbegin(); it != blocks.rend() && draft.sources[i].empty(); ++it)
            if (count_uses(*it, component.function) > 0 && contains(*it, "{"))
                draft.sources[i] = *it;
        if (trim(draft.sources[i]).empty())
            return Rejection{"extract", "the reply does not define " + component.result + " " +
                                            component.function + "(" + component.parameters +
                                            "); send it whole in a ```cpp block"};
        draft.sources[i] = tidy(draft.sources[i]);
    }

    draft.idea = labelled_line(split_lines(list.rest), "idea");
    if (draft.idea.empty() && request.failed)
        draft.idea = labelled_line(split_lines(request.failed->reply), "idea");
    if (draft.idea.empty() && !chosen.empty()) draft.idea = first_remark(page, draft.sources[0]);
    draft.lesson = labelled_line(page.prose, "lesson");
    if (const std::string word = lower(draft.lesson); word == "none" || word == "none.")
        draft.lesson.clear();
    if (request.contrast) draft.lessons = listed_lessons(page.prose);
    return draft;
}

std::string format_draft(const Draft& draft) {
    std::string text = "Idea: " + draft.idea + "\n";
    for (const std::string& source : draft.sources)
        text.append("\n```cpp\n").append(trim_end(source)).append("\n```\n");
    return text;
}

std::variant<Draft, Rejection> read_formatted_draft(const WriteRequest& request,
                                                    const Reply& reply) {
    const Markdown page = read_markdown(reply.text);
    if (page.blocks.size() != request.components.size())
        return Rejection{"extract", "the reply does not hold one block for each operator"};
    return Draft{page.blocks, labelled_line(page.prose, "idea")};
}

}  // namespace coevo::llm

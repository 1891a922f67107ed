#include "llm/edits.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "base/cpp_tokens.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;
using Pieces = std::vector<View>;

/// The places in `source` that a text matches; they point into it.
using Matcher = Pieces (*)(View source, View search);

Pieces match_pieces(const Pieces& all, const Pieces& wanted) {
    Pieces matches;
    if (wanted.empty()) return matches;
    for (auto first = all.begin();
         (first = std::search(first, all.end(), wanted.begin(), wanted.end())) != all.end();
         ++first)
        matches.push_back(between(first->data(), end_of(first[std::ssize(wanted) - 1])));
    return matches;
}

Pieces trimmed_lines(View text) {
    Pieces lines;
    for (const View line : split_lines(text))
        if (!trim(line).empty()) lines.push_back(trim(line));
    return lines;
}

/// Without comments. Operators are cut into characters, so that "> >" equals ">>".
Pieces code_pieces(View text) {
    Pieces pieces;
    const auto add = [&](const CppToken& token) {
        if (token.kind == CppToken::comment) return;
        const std::size_t step = token.kind == CppToken::punctuation ? 1 : token.text.size();
        for (std::size_t at = 0; at < token.text.size(); at += step)
            pieces.push_back(token.text.substr(at, step));
    };
    for (const CppToken& token : cpp_tokens(text)) {
        if (token.kind != CppToken::directive) {
            add(token);
            continue;
        }
        pieces.push_back(token.text.substr(0, 1));
        std::ranges::for_each(cpp_tokens(token.text.substr(1)), add);
    }
    return pieces;
}

Pieces match_lines(View source, View search) {
    return match_pieces(trimmed_lines(source), trimmed_lines(search));
}

Pieces match_tokens(View source, View search) {
    return match_pieces(code_pieces(source), code_pieces(search));
}

/// Never within a name or a number: "x = 1" is not in "x = 10".
Pieces match_exactly(View source, View search) {
    const auto joins = [&](std::size_t at) {
        const auto inner = [](unsigned char c) { return std::isalnum(c) || c == '_'; };
        return at > 0 && at < source.size() && inner(source[at - 1]) && inner(source[at]);
    };
    Pieces matches;
    search = trim_end(search);
    for (std::size_t at = 0; (at = source.find(search, at)) != View::npos; ++at)
        if (!joins(at) && !joins(at + search.size()))
            matches.push_back(source.substr(at, search.size()));
    return matches;
}

struct Match {
    std::string* source;
    std::size_t begin, end;
};

/// By the first way of matching that gives one place; else by the first that gives any.
std::vector<Match> find_matches(View search, std::vector<std::string>& sources) {
    std::vector<Match> ambiguous;
    for (const Matcher matcher : {match_lines, match_tokens, match_exactly}) {
        std::vector<Match> matches;
        for (std::string& source : sources)
            for (const View text : matcher(source, search)) {
                const auto begin = static_cast<std::size_t>(text.data() - source.data());
                matches.push_back({&source, begin, begin + text.size()});
            }
        if (matches.size() == 1) return matches;
        if (ambiguous.empty()) ambiguous = matches;
    }
    return ambiguous;
}

void replace(const Match& match, View replacement) {
    std::string& source = *match.source;
    std::size_t begin = std::min(match.begin, source.size());
    const std::size_t end = std::min(match.end, source.size());
    const std::size_t line = source.rfind('\n', begin) + 1;
    std::string text(trim_end(replacement));
    if (line <= begin && trim(View(source).substr(line, begin - line)).empty() &&
        (text.starts_with(' ') || text.empty()))
        begin = line;
    else
        text = trim(text);
    // A comment at the replacement's end must not swallow the rest of the line.
    const std::vector<CppToken> tokens = cpp_tokens(text);
    const View remainder = trim(View(source).substr(end, source.find('\n', end) - end));
    if (!tokens.empty() && tokens.back().text.starts_with("//") && !remainder.empty()) text += '\n';
    source.replace(begin, end - begin, text);
}

/// Without what comes along when code is copied from a diagnostic, a diff or a web page.
std::string without_margins(View part, char sign) {
    std::string text;
    for (View line : split_lines(part)) {
        const View bare = trim(line);
        const std::size_t digits = std::min(bare.find_first_not_of("0123456789"), bare.size());
        const View rest = trim(bare.substr(digits));
        if (digits == 0 && rest.starts_with('|') && rest.find_first_not_of("|^~ ") == View::npos)
            continue;
        if (digits > 0 && (rest.starts_with('|') || rest.starts_with(':')))
            line = rest.substr(1);
        else if (line.starts_with(sign) && !line.substr(1).starts_with(sign))
            line.remove_prefix(1);
        text.append(line).push_back('\n');
    }
    for (const auto& [from, to] :
         {std::pair{"&lt;", "<"}, {"&gt;", ">"}, {"&amp;", "&"}, {"\xc2\xa0", " "}})
        text = replace_all(std::move(text), from, to);
    return text;
}

/// The stretches between lines such as "..." or "// ... as before".
std::vector<std::string> split_at_ellipses(View part) {
    std::vector<std::string> stretches(1);
    for (const View line : split_lines(part)) {
        const View bare = trim(line);
        if (bare == "..." || bare.starts_with("// ...") || bare.starts_with("/* ..."))
            stretches.emplace_back();
        else
            stretches.back().append(line).push_back('\n');
    }
    return stretches;
}

/// An edit that leaves out the same lines on both sides is several edits. Empty for any other.
std::vector<Edit> split_edit(const Edit& edit) {
    const std::vector<std::string> old = split_at_ellipses(edit.search);
    const std::vector<std::string> fresh = split_at_ellipses(edit.replacement);
    std::vector<Edit> parts;
    if (old.size() == 1 || old.size() != fresh.size()) return parts;
    for (std::size_t i = 0; i < old.size(); ++i) {
        if (old[i] == fresh[i]) continue;
        if (trim(old[i]).empty()) return {};
        parts.push_back({old[i], fresh[i]});
    }
    return parts;
}

/// `copies`: how often the reply holds this edit; as many places may match it. Returns why it does
/// not apply, if so.
std::optional<std::string> apply_edit(Edit edit, std::size_t copies,
                                      std::vector<std::string>& sources) {
    const std::string quote =
        shorten(trim(edit.search).substr(0, trim(edit.search).find('\n')), 100);
    std::vector<Match> matches = find_matches(edit.search, sources);
    if (matches.empty()) {
        edit = {without_margins(edit.search, '-'), without_margins(edit.replacement, '+')};
        if (!trim(edit.search).empty()) matches = find_matches(edit.search, sources);
    }
    if (matches.size() > 1 && matches.size() != copies)
        return "matches " + std::to_string(matches.size()) +
               " places; add neighbouring lines to its SEARCH part, which starts: " + quote;
    if (!matches.empty()) {
        for (auto match = matches.rbegin(); match != matches.rend(); ++match)
            replace(*match, edit.replacement);
        return std::nullopt;
    }
    const std::vector<Edit> parts = split_edit(edit);
    const auto applies = [&](const Edit& part) { return !apply_edit(part, 1, sources); };
    if (!parts.empty() && std::ranges::all_of(parts, applies)) return std::nullopt;
    return "does not apply: its SEARCH lines are not in the code. They start: " + quote;
}

}  // namespace

std::string apply_edits(const std::vector<Edit>& edits, std::vector<std::string>& sources) {
    for (auto edit = edits.begin(); edit != edits.end(); ++edit) {
        if (std::find(edits.begin(), edit, *edit) != edit) continue;
        const auto copies = static_cast<std::size_t>(std::count(edit, edits.end(), *edit));
        if (const auto reason = apply_edit(*edit, copies, sources))
            return "edit " + std::to_string(edit - edits.begin() + 1) + " " + *reason;
    }
    return {};
}

bool is_applied(const Edit& edit, View source) {
    const bool has_old = !match_tokens(source, edit.search).empty();
    const bool has_new = !match_tokens(source, edit.replacement).empty();
    // An insertion leaves the old text standing, and a deletion finds the new one there already.
    return has_old ? has_new && match_tokens(edit.search, edit.replacement).empty() : has_new;
}

}  // namespace coevo::llm

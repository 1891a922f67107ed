#include "llm/composer/derivation.hpp"

#include <algorithm>
#include <charconv>

#include "llm/lines.hpp"
#include "llm/outline.hpp"

namespace coevo::llm {
namespace {

constexpr std::string_view note = "//~";
constexpr std::string_view heading = "//~ Derived by the composer, with no language model, from ";

std::string literal(const Derivation& constant) {
    if (constant.hole.kind == Hole::integer)
        return std::to_string(static_cast<long long>(constant.value));
    return real_literal(constant.value);
}

std::string expand(const Grammar& grammar, const Derivation& derivation) {
    if (derivation.is_constant()) return literal(derivation);
    const Alternative& alternative = chosen(grammar, derivation);
    std::string text = alternative.texts[0];
    for (std::size_t i = 0; i < derivation.children.size(); ++i) {
        const std::string line = text.substr(text.rfind('\n') + 1);
        const std::string indent = line.substr(0, line.find_first_not_of(" \t"));
        const std::string filling = expand(grammar, derivation.children[i]);
        std::string_view after = alternative.texts[i + 1];
        if (filling.empty() && line == indent && after.starts_with('\n')) {
            text.resize(text.size() - line.size());  // An empty choice leaves no empty line.
            after.remove_prefix(1);
        }
        if (text.ends_with('-') && filling.starts_with('-')) text += ' ';
        text.append(replace_all(filling, "\n", "\n" + indent)).append(after);
    }
    return text;
}

class SpellingReader {
public:
    SpellingReader(const Grammar& grammar, std::string_view text)
        : grammar_(grammar),
          words_(split_words(replace_all(replace_all(std::string(text), "(", " "), ")", " "))) {}

    bool finished() const { return at_ == words_.size(); }

    bool read(Derivation& node, int depth) {
        if (finished() || depth > 200) return false;
        const std::string& word = words_[at_++];
        if (node.is_constant()) {
            const char* end = word.data() + word.size();
            return std::from_chars(word.data(), end, node.value).ptr == end &&
                   node.value >= node.hole.low && node.value <= node.hole.high;
        }
        const std::vector<Alternative>& choices = grammar_.rule(node.hole.rule_index).alternatives;
        const auto found = std::find_if(choices.begin(), choices.end(),
                                        [&](const Alternative& a) { return a.label == word; });
        if (found == choices.end()) return false;
        node.alternative = static_cast<int>(found - choices.begin());
        for (const Hole& hole : found->holes)
            if (!read(node.children.emplace_back(Derivation{hole}), depth + 1)) return false;
        return true;
    }

private:
    const Grammar& grammar_;
    std::vector<std::string> words_;
    std::size_t at_ = 0;
};

/// The chosen labels, level by level, so that the main choices come first.
std::vector<std::string> chosen_labels(const Grammar& grammar, const Derivation& root) {
    std::vector<std::string> labels;
    std::vector<const Derivation*> nodes{&root};
    for (std::size_t next = 0; next < nodes.size(); ++next) {
        const Derivation& node = *nodes[next];
        if (node.is_constant()) continue;
        const Alternative& alternative = chosen(grammar, node);
        const bool silent = node.children.empty() && alternative.texts[0].empty();
        if (grammar.rule(node.hole.rule_index).alternatives.size() > 1 && !silent &&
            std::ranges::count(labels, alternative.label) == 0)
            labels.push_back(alternative.label);
        for (const Derivation& child : node.children) nodes.push_back(&child);
    }
    return labels;
}

}  // namespace

int Derivation::size() const {
    int total = 1;
    for (const Derivation& child : children) total += child.size();
    return total;
}

const Alternative& chosen(const Grammar& grammar, const Derivation& derivation) {
    return grammar.rule(derivation.hole.rule_index).alternatives[derivation.alternative];
}

std::string spell(const Grammar& grammar, const Derivation& derivation) {
    if (derivation.is_constant()) return literal(derivation);
    std::string text = chosen(grammar, derivation).label;
    for (std::size_t i = 0; i < derivation.children.size(); ++i)
        text += (i == 0 ? "(" : " ") + spell(grammar, derivation.children[i]);
    return derivation.children.empty() ? text : text + ")";
}

std::optional<Derivation> read_spelling(const Grammar& grammar, const Hole& hole,
                                        std::string_view words) {
    SpellingReader reader(grammar, words);
    Derivation derivation{hole};
    if (!reader.read(derivation, 0) || !reader.finished()) return std::nullopt;
    return derivation;
}

std::string render(const Grammar& grammar, const Derivation& derivation) {
    std::string source;
    const std::string code = expand(grammar, derivation);
    for (const std::string_view line : split_lines(code))
        if (!trim(line).empty() || (!source.empty() && !source.ends_with("\n\n")))
            source.append(trim_end(line)).push_back('\n');
    source.append("\n").append(heading).append(grammar.rule(derivation.hole.rule_index).name);
    std::size_t column = 100;
    for (const std::string& word : split_words(spell(grammar, derivation))) {
        if (column + 1 + word.size() > 100) {
            source.append("\n").append(note);
            column = note.size();
        }
        source += " " + word;
        column += 1 + word.size();
    }
    return source + "\n";
}

std::optional<Derivation> recover(const Grammar& grammar, std::string_view source) {
    const std::size_t start = source.rfind(heading);
    if (start == std::string_view::npos) return std::nullopt;
    const std::string_view rest = source.substr(start + heading.size());
    const std::size_t line_end = std::min(rest.find('\n'), rest.size());
    const int rule = grammar.find(trim(rest.substr(0, line_end)));
    if (rule < 0) return std::nullopt;
    std::optional<Derivation> derivation = read_spelling(
        grammar, {Hole::rule, rule}, replace_all(std::string(rest.substr(line_end)), note, ""));
    if (derivation && bare_code(expand(grammar, *derivation)) != bare_code(source))
        return std::nullopt;
    return derivation;
}

std::string without_notes(std::string_view source) {
    std::string text;
    for (const std::string_view line : split_lines(source))
        if (!line.starts_with(note)) text.append(line).push_back('\n');
    return std::string(trim_end(text)) + "\n";
}

std::string summarise(const Grammar& grammar, const Derivation& derivation) {
    constexpr std::size_t longest = 90;
    std::string text;
    for (const std::string& label : chosen_labels(grammar, derivation)) {
        if (!text.empty() && text.size() + label.size() + 2 > longest) break;
        text += (text.empty() ? "" : ", ") + label;
    }
    if (text.empty()) text = chosen(grammar, derivation).label;
    return replace_all(text, "_", " ");
}

}  // namespace coevo::llm

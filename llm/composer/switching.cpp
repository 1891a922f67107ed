#include "llm/composer/switching.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include "base/cpp_tokens.hpp"

// A derivation's values are records. A rule's record is the number of its alternative, followed by
// that alternative's holes: a constant, the record of another rule or, for a recursive rule, the
// index of a record elsewhere. Alternatives share the same room, so most indices are literals.
namespace coevo::llm {
namespace {

bool among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

bool uses(const Alternative& alternative, int rule) {
    return std::ranges::count(alternative.holes, rule, &Hole::rule_index) > 0;
}

/// An alternative with the lowest derivation of each rule in its holes, and 0 for each constant.
std::string sample(const Grammar& grammar, const Alternative& alternative) {
    std::string text = alternative.texts[0];
    for (std::size_t at = 0; at < alternative.holes.size(); ++at) {
        const Hole& hole = alternative.holes[at];
        if (hole.kind == Hole::rule) {
            const std::vector<Alternative>& inner = grammar.rule(hole.rule_index).alternatives;
            text += sample(grammar, *std::ranges::min_element(inner, {}, &Alternative::height));
        } else {
            text += "0";
        }
        text += alternative.texts[at + 1];
    }
    return text;
}

/// What the text of one alternative allows.
struct Traits {
    bool statements = false;  ///< None or more.
    bool expression = false;
    bool jumps_out = false;          ///< By a break, continue or return that is not its own.
    std::set<std::string> declared;  ///< Outside its own braces.
};

Traits traits_of(const std::string& text) {
    std::vector<CppToken> tokens = cpp_tokens(text);
    std::erase_if(tokens, [](const CppToken& token) { return token.kind == CppToken::comment; });
    if (tokens.empty()) return {.statements = true};
    Traits traits;
    int depth = 0;
    bool balanced = true;
    bool comma = false;
    bool loop = false;
    bool lambda = false;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const std::string_view word = tokens[at].text;
        const std::string_view before = at > 0 ? tokens[at - 1].text : "";
        depth += among(word, {"(", "[", "{"}) - among(word, {")", "]", "}"});
        balanced = balanced && depth >= 0 && tokens[at].kind != CppToken::directive;
        comma = comma || (depth == 0 && word == ",");
        loop = loop || among(word, {"for", "while", "do", "switch"});
        lambda = lambda || (before == "]" && among(word, {"(", "{"}));
        if (word == "goto" || (word == "return" && !lambda) ||
            (among(word, {"break", "continue"}) && !loop))
            traits.jumps_out = true;
        const bool after_type =
            at > 0 && !among(before, {"else", "return", "do"}) &&
            (tokens[at - 1].kind == CppToken::word || among(before, {">", "&"}));
        if (depth == 0 && after_type && tokens[at].kind == CppToken::word &&
            at + 1 < tokens.size() && among(tokens[at + 1].text, {"=", "(", "{", ";", "[", ","}))
            traits.declared.emplace(word);
    }
    if (!balanced || depth != 0) return traits;
    const CppToken& first = tokens.front();
    const CppToken& last = tokens.back();
    traits.statements = among(last.text, {";", "}"}) && !among(first.text, {"else", "case"});
    traits.expression =
        !traits.statements && !comma &&
        (first.kind != CppToken::punctuation || among(first.text, {"(", "-", "+", "!", "~"})) &&
        (last.kind != CppToken::punctuation || among(last.text, {")", "]"}));
    return traits;
}

bool reaches(const Grammar& grammar, int from, int to, std::set<int>& seen) {
    for (const Alternative& alternative : grammar.rule(from).alternatives)
        for (const Hole& hole : alternative.holes)
            if (hole.kind == Hole::rule &&
                (hole.rule_index == to || (seen.insert(hole.rule_index).second &&
                                           reaches(grammar, hole.rule_index, to, seen))))
                return true;
    return false;
}

}  // namespace

class Switching::Printer {
public:
    explicit Printer(const Switching& switching)
        : switching_(switching), grammar_(switching.grammar_) {}

    Code print(const Derivation& root) {
        Code code{std::string(values_declaration)};
        print_compiled(root, code.source);
        values_.resize(std::max<std::size_t>(1, values_.size()));
        for (const auto& [derivation, index] : open_holes_) encode(*derivation, index);
        code.values = std::move(values_);
        return code;
    }

private:
    /// Where a value is: at `offset` in the record of the innermost recursive rule, if any.
    struct Place {
        int depth = 0;
        int offset = 0;
    };

    int allocate(int count) {
        values_.resize(values_.size() + count);
        return static_cast<int>(values_.size()) - count;
    }

    void encode(const Derivation& node, int index) {
        if (node.is_constant()) {
            values_[index] = node.value;
            return;
        }
        if (const int rule = node.hole.rule_index; grammar_.rule(rule).recursive) {
            const int record = allocate(switching_.record_sizes_[rule]);
            values_[std::exchange(index, record)] = record;
        }
        values_[index++] = node.alternative;
        for (const Derivation& child : node.children) {
            encode(child, index);
            index += switching_.slots(child.hole);
        }
    }

    std::string value(Place place) const {
        const std::string record = place.depth > 0 ? fmt::format("coevo_at{} + ", place.depth) : "";
        return fmt::format("coevo_values[{}][{}{}]", switching_.component_, record, place.offset);
    }

    void print_compiled(const Derivation& node, std::string& out) {
        if (node.is_constant() || !switching_.is_compiled(node.hole.rule_index)) {
            const int index = allocate(switching_.slots(node.hole));
            open_holes_.emplace_back(&node, index);
            return print_hole(node.hole, {0, index}, -1, out);
        }
        const Alternative& alternative = chosen(grammar_, node);
        out += alternative.texts[0];
        for (std::size_t at = 0; at < node.children.size(); ++at) {
            print_compiled(node.children[at], out);
            out += alternative.texts[at + 1];
        }
    }

    void print_hole(const Hole& hole, Place place, int inside, std::string& out) {
        if (hole.kind == Hole::integer) {
            const bool wide = std::max(-hole.low, hole.high) > 2e9;
            out += fmt::format("static_cast<{}>({})", wide ? "long" : "int", value(place));
        } else if (hole.kind != Hole::rule) {
            out += "(+" + value(place) + ")";
        } else if (hole.rule_index == inside) {
            out += fmt::format("coevo_rule{0}(coevo_rule{0}, static_cast<int>({1})){2}",
                               place.depth, value(place), is_statement(inside) ? ";" : "");
        } else if (grammar_.rule(hole.rule_index).recursive) {
            print_recursive(hole.rule_index, place, out);
        } else {
            print_branches(
                hole.rule_index, place, [](const Alternative&) { return true; }, "", out);
        }
    }

    /// A lambda that calls itself. An expression's type is that of its alternatives that end.
    void print_recursive(int rule, Place place, std::string& out) {
        const Place inner{place.depth + 1, 0};
        const std::string head = fmt::format(
            "const auto coevo_rule{0} = [&](const auto& coevo_rule{0}, int coevo_at{0})",
            inner.depth);
        const std::string call = fmt::format("coevo_rule{0}(coevo_rule{0}, static_cast<int>({1}))",
                                             inner.depth, value(place));
        if (is_statement(rule)) {
            out += "{" + head + " -> void {";
            print_branches(rule, inner, [](const Alternative&) { return true; }, "", out);
            out += "};\n" + call + ";}";
            return;
        }
        const auto ends = [&](const Alternative& alternative) { return !uses(alternative, rule); };
        out += fmt::format("[&] {{const auto coevo_end{0} = [&](int coevo_at{0}) {{return ",
                           inner.depth);
        print_branches(rule, inner, ends, "", out);
        out += fmt::format(";}};\n{} -> decltype(coevo_end{}(0)) {{return ", head, inner.depth);
        print_branches(rule, inner, std::not_fn(ends),
                       fmt::format("coevo_end{0}(coevo_at{0})", inner.depth), out);
        out += ";};\nreturn " + call + ";}()";
    }

    template <class Wanted>
    void print_branches(int rule, Place record, Wanted wanted, const std::string& otherwise,
                        std::string& out) {
        const std::vector<Alternative>& alternatives = grammar_.rule(rule).alternatives;
        auto left = std::ranges::count_if(alternatives, wanted) + (otherwise.empty() ? 0 : 1);
        if (alternatives.size() == 1) return print_alternative(rule, alternatives[0], record, out);
        const bool statement = is_statement(rule);
        out += statement ? "{" : "(";
        for (std::size_t at = 0; at < alternatives.size(); ++at) {
            if (!wanted(alternatives[at])) continue;
            const std::string test = fmt::format("{} == {}", value(record), at);
            if (--left > 0) out += statement ? "if (" + test + ") " : test + " ? ";
            out += statement ? "{" : "(";
            print_alternative(rule, alternatives[at], record, out);
            out += statement ? "\n}" : "\n)";
            if (left > 0) out += statement ? " else " : " : ";
        }
        out += otherwise + (statement ? "}" : ")");
    }

    void print_alternative(int rule, const Alternative& alternative, Place record,
                           std::string& out) {
        Place place{record.depth, record.offset + 1};
        out += alternative.texts[0];
        for (std::size_t at = 0; at < alternative.holes.size(); ++at) {
            print_hole(alternative.holes[at], place, rule, out);
            place.offset += switching_.slots(alternative.holes[at]);
            out += alternative.texts[at + 1];
        }
    }

    bool is_statement(int rule) const { return switching_.forms_[rule] == Form::statement; }

    const Switching& switching_;
    const Grammar& grammar_;
    Values values_;
    std::vector<std::pair<const Derivation*, int>> open_holes_;
};

Switching::Switching(const Grammar& grammar, int component, bool choices)
    : grammar_(grammar), component_(component), forms_(grammar.size(), Form::compiled) {
    for (int rule = 0; choices && rule < grammar.size(); ++rule) forms_[rule] = form_by_text(rule);
    // A branch holds all alternatives of the rules below it, so none of those may be compiled.
    const std::vector<Form> by_text = forms_;
    for (int rule = 0; rule < grammar.size(); ++rule)
        for (int other = 0; other < grammar.size(); ++other) {
            std::set<int> down;
            std::set<int> up;
            if (other != rule && reaches(grammar, rule, other, down) &&
                (by_text[other] == Form::compiled || reaches(grammar, other, rule, up)))
                forms_[rule] = Form::compiled;
        }
    for (bool spreading = true; std::exchange(spreading, false);)
        for (int rule = 0; rule < grammar.size(); ++rule)
            for (const Alternative& alternative : grammar.rule(rule).alternatives)
                for (const Hole& hole : alternative.holes)
                    if (hole.kind == Hole::rule && is_compiled(hole.rule_index) &&
                        !is_compiled(rule))
                        forms_[rule] = Form::compiled, spreading = true;
    for (int rule = 0; rule < grammar.size(); ++rule)
        record_sizes_.push_back(is_compiled(rule) ? 0 : record_size(rule));
}

Switching::Form Switching::form_by_text(int index) const {
    const Rule& rule = grammar_.rule(index);
    if (rule.name == "operator" || rule.name == "plain_operator") return Form::compiled;
    std::vector<Traits> all;
    for (const Alternative& alternative : rule.alternatives)
        all.push_back(traits_of(sample(grammar_, alternative)));
    if (std::ranges::all_of(all, &Traits::expression)) return Form::expression;
    if (!std::ranges::all_of(all, &Traits::statements) ||
        (rule.recursive && std::ranges::any_of(all, &Traits::jumps_out)))
        return Form::compiled;
    // What follows a hole can only rely on a name that every alternative declares.
    for (const std::string& name : all[0].declared)
        if (all.size() > 1 && std::ranges::all_of(all, [&](const Traits& traits) {
                return traits.declared.contains(name);
            }))
            return Form::compiled;
    return Form::statement;
}

int Switching::slots(const Hole& hole) const {
    if (hole.kind != Hole::rule || grammar_.rule(hole.rule_index).recursive) return 1;
    const auto rule = static_cast<std::size_t>(hole.rule_index);
    return rule < record_sizes_.size() ? record_sizes_[rule] : record_size(hole.rule_index);
}

int Switching::record_size(int rule) const {
    int largest = 0;
    for (const Alternative& alternative : grammar_.rule(rule).alternatives) {
        int size = 0;
        for (const Hole& hole : alternative.holes) size += slots(hole);
        largest = std::max(largest, size);
    }
    return 1 + largest;
}

std::optional<Code> Switching::code_of(const Derivation& derivation) const {
    Code code = Printer(*this).print(derivation);
    if (code.values.size() > max_values) return std::nullopt;
    return code;
}

}  // namespace coevo::llm

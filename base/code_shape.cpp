// Finds declarations by their form, gives each a number, and writes every use of a name as the
// number of the innermost declaration in scope (as de Bruijn levels do for the lambda calculus).
#include <algorithm>
#include <map>
#include <set>

#include "base/cpp_tokens.hpp"

namespace coevo {
namespace {

using View = std::string_view;

bool among(View text, std::initializer_list<View> options) {
    return std::ranges::find(options, text) != options.end();
}

bool is_specifier(View text) {
    return among(text,
                 {"const", "constexpr", "consteval", "constinit", "static", "inline", "volatile",
                  "mutable", "extern", "thread_local", "typedef", "virtual", "explicit", "friend"});
}

bool is_builtin_type(View text) {
    return among(text, {"auto", "void", "bool", "char", "short", "int", "long", "unsigned",
                        "signed", "float", "double", "__int128"});
}

bool introduces_type(View text) {
    return among(text, {"struct", "class", "union", "enum", "typename", "namespace", "using"});
}

bool is_keyword(View text) {
    return is_specifier(text) || is_builtin_type(text) || introduces_type(text) ||
           among(text,
                 {"return",   "else",     "do",      "case",     "default", "goto",  "new",
                  "delete",   "throw",    "sizeof",  "if",       "for",     "while", "switch",
                  "break",    "continue", "true",    "false",    "nullptr", "this",  "operator",
                  "template", "and",      "or",      "not",      "xor",     "try",   "catch",
                  "noexcept", "public",   "private", "protected"});
}

/// The tokens that matter, with ">>" as two, and directives opened up and ended by ";".
std::vector<CppToken> significant_tokens(View source) {
    std::vector<CppToken> kept;
    const auto keep = [&](const CppToken& token) {
        if (token.text == ">>")
            kept.insert(kept.end(), 2, {CppToken::punctuation, ">"});
        else if (token.kind != CppToken::comment)
            kept.push_back(token);
    };
    for (const CppToken& token : cpp_tokens(source)) {
        if (token.kind != CppToken::directive) {
            keep(token);
            continue;
        }
        const std::vector<CppToken> line = cpp_tokens(token.text.substr(1));
        if (line.empty() || line[0].text == "include") continue;
        keep({CppToken::punctuation, "#"});
        std::ranges::for_each(line, keep);
        keep({CppToken::punctuation, ";"});
    }
    return kept;
}

class Shaper {
public:
    explicit Shaper(View source) : tokens_(significant_tokens(source)), end_(std::ssize(tokens_)) {
        match_brackets();
        for (Index at = 0; at < end_; ++at) find_declaration(at);
    }

    std::string shape() const {
        std::string shape;
        for (Index at = 0; at < end_; ++at) {
            const int number = number_of(at);
            shape += number < 0 ? std::string(text(at)) : "$" + std::to_string(number);
            shape += ' ';
        }
        return shape;
    }

private:
    using Index = std::ptrdiff_t;

    struct Declared {
        int number;
        Index scope;       ///< The bracket that it stands in; -1 at the top.
        Index begin, end;  ///< Where the bare name means it.
        bool is_function;
    };

    View text(Index at) const { return at >= 0 && at < end_ ? tokens_[at].text : View(); }
    bool is_name(Index at) const {
        return at >= 0 && at < end_ && tokens_[at].kind == CppToken::word && !is_keyword(text(at));
    }
    /// The index after the token, or after the whole bracket that it opens.
    Index after(Index at) const { return at < end_ ? closer_[at] + 1 : end_; }

    void match_brackets() {
        std::vector<Index> open;
        for (Index at = 0; at < end_; ++at) {
            closer_.push_back(at);
            if (among(text(at), {")", "]", "}"}) && !open.empty()) {
                closer_[open.back()] = at;
                open.pop_back();
            }
            enclosing_.push_back(open.empty() ? -1 : open.back());
            if (among(text(at), {"(", "[", "{"})) open.push_back(at);
        }
        for (const Index at : open) closer_[at] = end_ - 1;
    }

    /// The end of the statement or definition that goes on at `at`.
    Index statement_end(Index at) const {
        for (; at < end_ && text(at) != "}"; at = after(at))
            if (among(text(at), {";", "{"}) && !among(text(after(at)), {"else", ",", "{"}))
                return after(at);
        return at;
    }

    /// The index after the template arguments that open at `at`, or -1.
    Index after_arguments(Index at) const {
        constexpr Index longest = 100;
        const Index limit = std::min(end_, at + longest);
        for (int depth = 0; at < limit && !among(text(at), {";", ")", "]", "{", "}", "&&", "||"});
             at = after(at)) {
            depth += static_cast<int>(text(at) == "<") - static_cast<int>(text(at) == ">");
            if (depth == 0) return at + 1;
        }
        return -1;
    }

    /// The index after the type that starts at `at`, or -1.
    Index after_type(Index at) const {
        while (is_specifier(text(at))) ++at;
        if (is_builtin_type(text(at))) {
            while (is_builtin_type(text(at))) ++at;
            return at;
        }
        if (text(at) == "decltype") return after(at + 1);
        if (text(at) == "typename") ++at;
        for (; is_name(at); ++at) {
            at = text(at + 1) == "<" ? after_arguments(at + 1) : at + 1;
            if (text(at) != "::") return at;
        }
        return -1;
    }

    void declare(Index name, Index scope) {
        if (!is_name(name)) return;
        declarators_.insert(name);
        std::vector<Declared>& namesakes = declared_[text(name)];
        for (const Declared& earlier : namesakes)
            if (earlier.scope == scope) return;
        // A namespace is taken to be opened, as operators do with their own.
        const bool global =
            scope < 0 || text(scope - 1) == "namespace" || text(scope - 2) == "namespace";
        Index end = global ? end_ : after(scope);
        if (scope >= 0 && text(scope) != "{") end = statement_end(end);
        namesakes.push_back(
            {count_++, scope, records_.contains(scope) ? scope : name, end, text(name + 1) == "("});
    }

    /// After "struct", "using" and their kin.
    void declare_type(Index keyword) {
        const Index name = keyword + 1, scope = enclosing_[keyword];
        if (text(name + 1) == "::" || text(keyword - 1) == "using") return;
        if (text(keyword) != "using" || text(name + 1) == "=") declare(name, scope);
        const Index body = is_name(name) ? name + 1 : name;
        Index open = body;
        if (among(text(body), {":", "final"}))
            while (open < end_ && !among(text(open), {"{", ";"})) ++open;
        if (text(open) != "{") return;
        records_.insert(open);
        if (text(keyword) == "enum" || text(keyword - 1) == "enum") {
            for (Index at = open + 1; at < closer_[open]; at = after(at))
                if (among(text(at - 1), {"{", ","}))
                    declare(at, text(keyword) == "enum" ? scope : open);
        } else if (text(keyword) != "namespace") {
            declare_list(after(open), scope);
        }
    }

    /// Whether "a * b" and "a && b" in these parentheses declare b.
    bool holds_parameters(Index open) const {
        if (text(open - 1) == "]" || text(open - 1) == "catch") return true;
        if (text(open - 2) == "operator" || text(open - 3) == "operator") return true;
        if (records_.contains(enclosing_[open]) && !among(text(open - 2), {":", ",", "="}))
            return true;
        const Index scope = enclosing_[open];
        return declarators_.contains(open - 1) && (scope < 0 || text(after(open)) == "{");
    }

    /// The declarators from `at` on: "*a = 0, b[3], &c(d)" or "[a, b]".
    void declare_list(Index at, Index scope) {
        while (at < end_) {
            while (among(text(at), {"*", "&", "&&", "const", "..."})) ++at;
            if (text(at) == "[") {
                for (Index name = at + 1; name < closer_[at]; name += 2) declare(name, scope);
                return;
            }
            if (!is_name(at) || !among(text(at + 1), {"=", ";", ",", ")", "(", "{", "[", ":"}))
                return;
            declare(at, scope);
            if (text(at + 1) == "(" && !among(text(after(at + 1)), {",", ";"})) return;
            while (at < end_ && !among(text(at), {",", ";", ")", "}"}))
                at = std::max(after(at), text(at) == "<" ? after_arguments(at) : -1);
            if (text(at++) != ",") return;
        }
    }

    void find_declaration(Index at) {
        const Index scope = enclosing_[at];
        const View before = text(at - 1);
        if (introduces_type(text(at))) declare_type(at);
        if (before == "#" && text(at) == "define") declare(at + 1, -1);
        if (text(scope) == "[") {
            const bool capture = among(before, {"[", ",", "&"}) && text(at + 1) == "=";
            if (capture) declare(at, scope);
            return;
        }
        const bool follows_template = before == ">" && at == template_end_;
        if (text(at) == "template") template_end_ = after_arguments(at + 1);
        const bool parameter = text(scope) == "(" && among(before, {"(", ",", ";"});
        if (!parameter && !follows_template && !among(before, {"", ";", "{", "}", ":", "]"}))
            return;

        const Index declarator = after_type(at);
        if (declarator < 0) return;
        if (text(declarator) == "[" && text(declarator - 1) != "auto") return;
        if (is_name(at) && !is_name(declarator)) {
            // Only a type's name makes "a * b" a declaration, so the place has to tell.
            const bool assigned = among(text(declarator + 2), {"=", ":"}) && before != ":";
            const bool statement = !parameter && before != ":" && before != "]" &&
                                   (text(declarator + 2) == "(" || text(declarator + 2) == ";") &&
                                   (scope < 0 || records_.contains(scope) || before != "{");
            const bool named = is_name(declarator + 1);
            if (!named || !(assigned || statement || (parameter && holds_parameters(scope))))
                return;
        }
        declare_list(declarator, scope);
    }

    /// The number of the declaration that the token refers to, or -1.
    int number_of(Index at) const {
        const auto found = declared_.find(text(at));
        if (found == declared_.end()) return -1;
        const bool qualified = text(at - 1) == "::";
        if (qualified && !declared_.contains(text(at - 2))) return -1;
        const bool member = qualified || among(text(at - 1), {".", "->"});
        const Declared* best = nullptr;
        for (const Declared& each : found->second) {
            const bool fits =
                member ? records_.contains(each.scope) && each.is_function == (text(at + 1) == "(")
                       : each.begin <= at && at < each.end;
            if (fits && (best == nullptr || (each.begin > best->begin && each.begin <= at)))
                best = &each;
        }
        return best == nullptr ? -1 : best->number;
    }

    std::vector<CppToken> tokens_;
    Index end_;
    std::vector<Index> closer_;     ///< For an opening bracket its match; else the token itself.
    std::vector<Index> enclosing_;  ///< The innermost bracket that is open at the token, or -1.
    std::set<Index> records_;       ///< The braces of classes, enumerations and namespaces.
    std::set<Index> declarators_;
    std::map<View, std::vector<Declared>> declared_;
    int count_ = 0;
    Index template_end_ = -1;
};

}  // namespace

std::string code_shape(View source) {
    return Shaper(source).shape();
}

}  // namespace coevo

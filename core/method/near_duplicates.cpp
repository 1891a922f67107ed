#include "core/method/near_duplicates.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "base/cpp_tokens.hpp"
#include "base/digest.hpp"
#include "core/tuning/literals.hpp"

namespace coevo {
namespace {

using View = std::string_view;
using Index = std::ptrdiff_t;

bool among(View text, std::initializer_list<View> options) {
    return std::ranges::find(options, text) != options.end();
}

/// Rewrites tokens into one of the forms that mean the same. It errs towards leaving them alone.
class Simplifier {
public:
    explicit Simplifier(View source) : tokens_(cpp_tokens(source)) {
        std::erase_if(tokens_, [](const CppToken& token) {
            return token.kind == CppToken::comment || token.text.starts_with("#include") ||
                   among(token.text, {"const", "constexpr", "inline", "noexcept"});
        });
        while (simplify_once()) continue;
    }

    const std::vector<CppToken>& tokens() const { return tokens_; }

private:
    View text(Index at) const { return is_token(at) ? tokens_[at].text : View(); }
    bool is_token(Index at) const { return at >= 0 && at < std::ssize(tokens_); }
    bool is_word(Index at) const { return is_token(at) && tokens_[at].kind == CppToken::word; }
    bool starts_statement(Index at) const {
        return among(text(at - 1), {"", ";", "{", "}"}) ||
               tokens_[at - 1].kind == CppToken::directive;
    }

    /// The bracket that matches the one at `at`, looking in the direction of `step`.
    Index match(Index at, Index step = 1) const {
        for (int depth = 0; is_token(at); at += step) {
            depth += static_cast<int>(among(text(at), {"(", "[", "{"})) -
                     static_cast<int>(among(text(at), {")", "]", "}"}));
            if (depth == 0) break;
        }
        return at;
    }

    bool erase(Index first, Index last) {
        if (!is_token(last)) return false;
        tokens_.erase(tokens_.begin() + first, tokens_.begin() + last + 1);
        return true;
    }

    bool simplify_once() {
        uses_.clear();
        for (const CppToken& token : tokens_) {
            ++uses_[token.text];
            if (token.kind == CppToken::directive)
                for (const CppToken& inner : cpp_tokens(token.text.substr(1))) ++uses_[inner.text];
        }
        bool changed = false;
        open_.clear();
        for (Index at = 0; is_token(at); ++at) {
            while (drop_noise(at) || drop_braces(at) || drop_unused(at) || respell_step(at))
                changed = true;
            if (among(text(at), {"(", "[", "{"})) open_.push_back(at);
            if (among(text(at), {")", "]", "}"}) && !open_.empty()) open_.pop_back();
        }
        return changed;
    }

    bool in_parentheses() const { return !open_.empty() && text(open_.back()) == "("; }

    bool drop_noise(Index at) {
        if (text(at) == "std" && text(at + 1) == "::") return erase(at, at + 1);
        if (text(at) == "[" && text(at + 1) == "[") return erase(at, match(at));
        if (text(at) == "static" && open_.empty()) return erase(at, at);
        if (!is_token(at) || !starts_statement(at) || in_parentheses()) return false;
        if (text(at) == ";" && text(at - 1) != "}") return erase(at, at);
        if (text(at) == "using" && text(at + 1) == "namespace" && text(at + 2) == "std")
            return erase(at, at + 3);
        return text(at) == "(" && text(at + 1) == "void" && text(at + 4) == ";" &&
               erase(at, at + 4);
    }

    /// Those around the only statement of a branch or loop.
    bool drop_braces(Index at) {
        if (text(at) != "{") return false;
        const View head = text(at - 1) == ")" ? text(match(at - 1, -1) - 1) : text(at - 1);
        if (!among(head, {"if", "else", "for", "while"})) return false;
        const Index close = match(at);
        if (text(close - 1) != ";" || !is_token(close)) return false;
        for (Index inner = at + 1; inner < close - 1; inner = match(inner) + 1)
            if (among(text(inner), {";", "{"}) ||
                (text(inner) == "if" && text(close + 1) == "else"))
                return false;
        return erase(close, close) && erase(at, at);
    }

    /// A function that is never called, or a variable whose value is never read and costs no call.
    bool drop_unused(Index at) {
        if (!is_word(at) || !starts_statement(at) || in_parentheses() ||
            among(text(at), {"return", "else", "do", "throw", "struct", "class", "namespace"}))
            return false;
        Index name = at;
        while (is_word(name + 1)) ++name;
        if (name == at || uses_[text(name)] != 1 || text(name).ends_with("_operator")) return false;
        if (text(name + 1) == "(") {
            const Index body = match(name + 1) + 1;
            return open_.empty() && text(body) == "{" && erase(at, match(body));
        }
        // A member that nothing names may still be set by its place in a list.
        if (text(name + 1) != "=" || (!open_.empty() && text(open_.back() - 1) != ")"))
            return false;
        Index end = name + 2;
        while (is_token(end) && (is_word(end) || tokens_[end].kind == CppToken::number ||
                                 among(text(end), {"+", "-", "*", "/"})))
            ++end;
        return text(end) == ";" && erase(at, end);
    }

    /// "i++" and "i += 1" become "++i" where nothing reads their value.
    bool respell_step(Index at) {
        if (!is_word(at) || !among(text(at - 1), {";", "{", "}", ")", "else"})) return false;
        const bool by_one = among(text(at + 1), {"+=", "-="}) && text(at + 2) == "1";
        const Index end = at + (by_one ? 3 : 2);
        if (!by_one && !among(text(at + 1), {"++", "--"})) return false;
        if (text(end) != ";" && !(text(end) == ")" && text(at - 1) == ";")) return false;
        if (text(at - 1) == ")" && !among(text(match(at - 1, -1) - 1), {"if", "for", "while"}))
            return false;
        if (in_parentheses() && text(end) == ";") return false;
        const CppToken step{CppToken::punctuation, text(at + 1)[0] == '+' ? "++" : "--"};
        tokens_[at + 1] = std::exchange(tokens_[at], step);
        return !by_one || erase(at + 2, at + 2);
    }

    std::vector<CppToken> tokens_;
    std::map<View, int> uses_;
    std::vector<Index> open_;  ///< The brackets around the token that is being looked at.
};

std::optional<double> decimal_value(View spelling) {
    std::string digits(spelling);
    std::erase(digits, '\'');
    double value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (error != std::errc() || View(stop, end).find_first_not_of("fFlLuU") != View::npos)
        return std::nullopt;
    return value;
}

/// 1 / 2 is not 1.0 / 2.
bool is_whole(View spelling) {
    return spelling.find_first_of(".eE") == View::npos;
}

}  // namespace

Essence::Essence(std::string_view source) {
    std::map<const char*, std::pair<double, double>> ranges;
    for (const Literal& literal : find_literals(source))
        ranges[literal.digits.data()] = {literal.constant.low, literal.constant.high};
    std::string simple;
    const Simplifier simplifier(source);
    for (const CppToken& token : simplifier.tokens()) {
        simple.append(token.kind == CppToken::number ? "0" : token.text).push_back('\n');
        if (token.kind != CppToken::number) continue;
        Number& number = numbers_.emplace_back(std::string(token.text), decimal_value(token.text));
        if (const auto range = ranges.find(token.text.data()); range != ranges.end())
            number.range = range->second;
    }
    shape_ = digest(code_shape(simple));
}

bool Essence::repeats(const Essence& earlier, bool tuned) const {
    const auto same = [&](const Number& now, const Number& before) {
        if (now.spelling == before.spelling) return true;
        if (!now.value || !before.value || is_whole(now.spelling) != is_whole(before.spelling))
            return false;
        return now.value == before.value ||
               (tuned && before.range && before.range->first <= *now.value &&
                *now.value <= before.range->second);
    };
    return shape_ == earlier.shape_ && std::ranges::equal(numbers_, earlier.numbers_, same);
}

}  // namespace coevo

#include "llm/composer/literals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "llm/composer/derivation.hpp"
#include "llm/lines.hpp"
#include "llm/outline.hpp"

namespace coevo::llm {
namespace {

struct Literal {
    std::string_view digits;  // Without a suffix such as f or LL.
    double value = 0;
    bool real = false;
};

bool is_parameter(const Literal& literal, std::string_view before, std::string_view after,
                  bool in_condition) {
    const bool assigned = is_one_of(before, {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="});
    if (literal.value < 1e-5 || literal.value >= 1e8) return false;
    if (literal.real) return literal.value != 1 || assigned;
    if (before == "[" || before == "case" || after.starts_with('>') || literal.digits[0] == '0')
        return false;
    if (assigned) return literal.value >= 2;
    return literal.value >= (in_condition || before == "+" || before == "-" ? 10 : 3);
}

std::vector<Literal> find_parameters(std::string_view source) {
    std::vector<CppToken> tokens = cpp_tokens(source);
    std::erase_if(tokens, [](const CppToken& token) { return token.kind == CppToken::comment; });
    std::vector<Literal> found;
    bool in_condition = false;
    for (std::size_t i = 2; i + 1 < tokens.size(); ++i) {
        const std::string_view text = tokens[i].text;
        if (text == "if") in_condition = true;
        if (text == ";" || text == "{") in_condition = false;
        if (tokens[i].kind != CppToken::number) continue;
        Literal literal;
        const char* end =
            std::from_chars(text.data(), text.data() + text.size(), literal.value).ptr;
        literal.digits = text.substr(0, end - text.data());
        literal.real = literal.digits.find_first_of(".eE") != std::string_view::npos;
        const std::string_view before = tokens[i - 1].text;
        const bool shift = before == "<<" || before == ">>";
        if (!shift && text.find_first_not_of("fFlLuU", literal.digits.size()) == text.npos &&
            is_parameter(literal, before, tokens[i + 1].text, in_condition))
            found.push_back(literal);
    }
    return found;
}

std::string varied(const Literal& literal, Dice& dice) {
    const double old = literal.value;
    const double factor = dice.chance(0.2) ? dice.log_uniform(0.2, 5) : dice.log_uniform(0.5, 2);
    if (!literal.real) {
        double value = std::max(2.0, std::round(old * factor));
        if (value == old) value += 1;
        return std::to_string(static_cast<long long>(value));
    }
    // Probabilities and cooling rates stay below 1: their odds are scaled.
    if (old >= 1) return real_literal(rounded(old * factor));
    const double value = old * factor / (1 - old + old * factor);
    return value < 0.9 ? real_literal(rounded(value))
                       : fmt::format("{:.12g}", 1 - rounded(std::max(1 - value, 1e-9)));
}

}  // namespace

std::optional<std::string> vary_literals(std::string_view source, Dice& dice) {
    std::string text(source);
    for (std::size_t left = 1 + dice.below(2); left > 0; --left) {
        const std::vector<Literal> literals = find_parameters(text);
        if (literals.empty()) break;
        const Literal& literal = literals[dice.below(literals.size())];
        text.replace(literal.digits.data() - text.data(), literal.digits.size(),
                     varied(literal, dice));
    }
    if (text == source) return std::nullopt;
    return text;
}

}  // namespace coevo::llm

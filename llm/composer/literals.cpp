#include "llm/composer/literals.hpp"

#include "core/tuning/literals.hpp"

namespace coevo::llm {
namespace {

std::string varied(const Literal& literal, Dice& dice) {
    const Constant& constant = literal.constant;
    const double old = *constant.written;
    const double reach = constant.spread * (dice.chance(0.2) ? 4.5 : 2);
    double value = constant.value_at(constant.position_of(old) + reach * (2 * dice.uniform() - 1));
    if (constant.whole && value == old) value += old < constant.high ? 1 : -1;
    return spelled(literal, value);
}

}  // namespace

std::optional<std::string> vary_literals(std::string_view source, Dice& dice) {
    std::string text(source);
    for (std::size_t left = 1 + dice.below(2); left > 0; --left) {
        const std::vector<Literal> literals = find_literals(text);
        if (literals.empty()) break;
        const Literal& literal = literals[dice.below(literals.size())];
        text.replace(literal.digits.data() - text.data(), literal.digits.size(),
                     varied(literal, dice));
    }
    if (text == source) return std::nullopt;
    return text;
}

}  // namespace coevo::llm

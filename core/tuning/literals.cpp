#include "core/tuning/literals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <set>

#include "base/cpp_tokens.hpp"

namespace coevo {
namespace {

/// An unmarked number is searched from this factor below its value to this factor above.
constexpr double reach = 8;
/// Its author's guess is trusted to a factor of about 1.4, which is this share of that range.
constexpr double guessed_spread = 0.085;
constexpr double marked_spread = 0.15;

bool among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

/// Reads a number from the front of `text`, and removes it.
std::optional<double> take_number(std::string_view& text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
    text.remove_prefix(end - text.data());
    return value;
}

/// The range of "/* tune LOW..HIGH [log] */", widened to hold the written value.
bool read_mark(std::string_view comment, Constant& constant) {
    std::string packed;
    std::ranges::copy_if(comment.substr(2), std::back_inserter(packed),
                         [](char c) { return c != ' ' && c != ':'; });
    const std::size_t dots = packed.find("..");
    if (!packed.starts_with("tune") || dots == std::string::npos) return false;
    std::string_view first = std::string_view(packed).substr(4, dots - 4);
    std::string_view second = std::string_view(packed).substr(dots + 2);
    const std::optional<double> low = take_number(first);
    const std::optional<double> high = take_number(second);
    if (!low || !high || *low >= *high) return false;
    // The literal has no sign, so the range of "-3" is that of its 3.
    const bool negated = *high <= 0;
    constant.low = std::min(negated ? -*high : std::max(*low, 0.0), *constant.written);
    constant.high = std::max(negated ? -*low : *high, *constant.written);
    if (constant.whole) constant.low = std::ceil(constant.low);
    if (constant.whole) constant.high = std::floor(constant.high);
    if (second.starts_with("log") && constant.low > 0) constant.scale = Constant::logarithmic;
    constant.spread = marked_spread;
    return true;
}

void guess_range(Constant& constant) {
    const double value = *constant.written;
    constant.spread = guessed_spread;
    if (value < 1) {  // Probabilities and cooling rates stay below 1.
        constant.scale = Constant::odds;
        constant.low = value / (value + (1 - value) * reach);
        constant.high = value / (value + (1 - value) / reach);
        return;
    }
    constant.scale = Constant::logarithmic;
    constant.low = constant.whole ? std::max(2.0, std::floor(value / reach)) : value / reach;
    constant.high = value * reach;
}

class LiteralFinder {
public:
    explicit LiteralFinder(std::string_view source) : source_(source) {
        for (const CppToken& token : cpp_tokens(source)) {
            if (token.kind != CppToken::comment)
                tokens_.push_back(token);
            else if (!tokens_.empty())
                comments_.emplace(tokens_.size() - 1, token.text);
        }
        find_sizes();
    }

    std::vector<Literal> find() {
        std::vector<Literal> found;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            follow(at);
            if (tokens_[at].kind != CppToken::number) continue;
            if (std::optional<Literal> literal = read(at)) found.push_back(std::move(*literal));
        }
        return found;
    }

private:
    std::string_view text(std::size_t at) const {
        return at < tokens_.size() ? tokens_[at].text : "";
    }

    /// A number or name that sizes an array may also bound a loop over it, so it must stay.
    void find_sizes() {
        int brackets = 0;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            brackets += (text(at) == "[") - (text(at) == "]");
            const bool argument =
                among(text(at + 1), {">", ">>"}) && among(text(at - 1), {",", "<"});
            const bool length =
                text(at - 1) == "(" && among(text(at + 1), {",", ")"}) &&
                (among(text(at - 2), {"resize", "assign"}) || among(text(at - 3), {">", ">>"}));
            if (brackets > 0 || argument || length || text(at - 1) == "case")
                sizes_.insert(text(at));
        }
    }

    /// Keeps track of the statement that token `at` is in.
    void follow(std::size_t at) {
        const std::string_view word = text(at);
        const bool list = word == "{" && (text(at - 1) == "=" || lists_ > 0);
        lists_ += list ? 1 : 0;
        if (word == "}" && lists_ > 0) {
            --lists_;
        } else if (word == ";" || word == "}" || (word == "{" && !list)) {
            in_condition_ = declared_constant_ = compile_time_ = false;
            keyword_ = name_ = {};
        }
        brackets_ += (word == "[") - (word == "]");
        if (word == "if") in_condition_ = true;
        if (among(word, {"const", "constexpr"})) declared_constant_ = true;
        if (word == "constexpr" && text(at - 1) != "if") keyword_ = word;
        if (among(word, {"static_assert", "template", "enum", "alignas"})) compile_time_ = true;
        if (word == "=") name_ = declared_name(at);
    }

    std::string_view declared_name(std::size_t equals) const {
        std::size_t at = equals - 1;
        if (text(at) == "]")
            while (at > 0 && text(at + 1) != "[") --at;
        return text(at);
    }

    bool looks_like_parameter(const Literal& literal, std::size_t at, bool named) const {
        const double value = *literal.constant.written;
        const std::string_view before = text(at - 1);
        if (value < 1e-5 || value >= 1e8 || compile_time_ || brackets_ > 0) return false;
        if (among(before, {"==", "!=", "%", "%=", "<<", ">>", "&", "|", "^", "case"}) ||
            among(text(at + 1), {"<<", "==", "!="}))
            return false;
        if (!literal.constant.whole) return value != 1 || named;
        if (literal.digits[0] == '0' || (declared_constant_ && sizes_.contains(name_)))
            return false;
        if (named) return value >= 2 && !sizes_.contains(name_) && !sizes_.contains(text(at));
        if (sizes_.contains(text(at)) || value >= 1000) return false;
        return value >= (in_condition_ || among(before, {"+", "-"}) ? 10 : 5);
    }

    std::optional<Literal> read(std::size_t at) {
        std::string_view suffix = text(at);
        const std::optional<double> value = take_number(suffix);
        if (!value || suffix.find_first_not_of("fFlLuU") != std::string_view::npos)
            return std::nullopt;
        Literal literal{.digits = text(at).substr(0, text(at).size() - suffix.size()),
                        .suffix = suffix,
                        .declared_constant = declared_constant_,
                        .keyword = keyword_};
        Constant& constant = literal.constant;
        constant.written = value;
        const bool named = text(at - 1) == "=" && among(text(at + 1), {";", ","});
        constant.whole = literal.digits.find_first_of(".eE") == std::string_view::npos;

        // "x = 3;  // tune 1..9" marks the number as well.
        auto comment = comments_.find(at);
        if (comment == comments_.end() && named && same_line(at, at + 1))
            comment = comments_.find(at + 1);
        const std::string_view mark = comment == comments_.end() ? "" : comment->second;
        if (among(mark, {"/* fixed */", "/*fixed*/", "// fixed"})) return std::nullopt;
        literal.marked = !mark.empty() && read_mark(mark, constant);
        if (!literal.marked && !looks_like_parameter(literal, at, named)) return std::nullopt;
        if (!literal.marked) guess_range(constant);

        const auto line = 1 + std::count(source_.data(), literal.digits.data(), '\n');
        const std::string site =
            named || lists_ > 0 ? std::string(name_) : fmt::format("line {}", line);
        const int repeats = ++sites_[site];
        constant.site = repeats > 1 ? fmt::format("{} #{}", site, repeats) : site;
        return literal;
    }

    bool same_line(std::size_t token, std::size_t commented) const {
        const auto comment = comments_.find(commented);
        return comment != comments_.end() &&
               std::count(text(token).data(), comment->second.data(), '\n') == 0;
    }

    const std::string_view source_;
    std::vector<CppToken> tokens_;
    std::map<std::size_t, std::string_view> comments_;  ///< By the token before.
    std::set<std::string_view> sizes_;
    std::map<std::string, int> sites_;

    int brackets_ = 0;
    int lists_ = 0;
    bool in_condition_ = false;
    bool declared_constant_ = false;
    bool compile_time_ = false;
    std::string_view keyword_;
    std::string_view name_;
};

/// Replaces parts of `source`, given by views into it.
std::string edited(std::string_view source,
                   const std::map<const char*, std::pair<std::size_t, std::string>>& edits) {
    std::string text;
    const char* done = source.data();
    for (const auto& [place, edit] : edits) {
        text.append(done, place).append(edit.second);
        done = place + edit.first;
    }
    return text.append(done, source.data() + source.size());
}

class LiteralFamily : public Family {
public:
    template <class Wanted>
    LiteralFamily(std::string source, int component, Wanted wanted)
        : source_(std::move(source)), literals_(find_literals(source_)) {
        std::erase_if(literals_, [&](const Literal& literal) { return !wanted(literal); });
        literals_.resize(std::min<std::size_t>(literals_.size(), max_values));
        std::map<const char*, std::pair<std::size_t, std::string>> edits;
        for (std::size_t index = 0; index < literals_.size(); ++index) {
            const Literal& literal = literals_[index];
            edits[literal.digits.data()] = {
                literal.digits.size() + literal.suffix.size(),
                fmt::format("static_cast<decltype({}{})>(coevo_values[{}][{}])", literal.digits,
                            literal.suffix, component, index)};
            if (!literal.keyword.empty())
                edits[literal.keyword.data()] = {literal.keyword.size(), "const"};
        }
        shared_ = std::string(values_declaration) + edited(source_, edits);
    }

    std::size_t size() const { return literals_.size(); }

    Variant make(Chooser& chooser) const override {
        Variant variant{.code = {shared_}};
        std::map<const char*, std::pair<std::size_t, std::string>> edits;
        for (const Literal& literal : literals_) {
            const double value = chooser.choose(literal.constant);
            variant.code.values.push_back(value);
            if (value != literal.constant.written)
                edits[literal.digits.data()] = {literal.digits.size(), spelled(literal, value)};
        }
        variant.source = edited(source_, edits);
        return variant;
    }

private:
    const std::string source_;
    std::vector<Literal> literals_;
    std::string shared_;
};

std::vector<std::string_view> numbers_of(std::string_view source) {
    std::vector<std::string_view> numbers;
    for (const CppToken& token : cpp_tokens(source))
        if (token.kind == CppToken::number) numbers.push_back(token.text);
    return numbers;
}

}  // namespace

std::vector<Literal> find_literals(std::string_view source) {
    return LiteralFinder(source).find();
}

std::string spelled(const Literal& literal, double value) {
    return literal.constant.whole ? fmt::format("{:.0f}", value) : real_literal(value);
}

FamilyForms literal_family(const std::string& source, int component) {
    FamilyForms forms;
    std::size_t last_size = 0;
    const auto add = [&](auto wanted) {
        const auto family = std::make_shared<LiteralFamily>(source, component, wanted);
        if (family->size() > 0 && family->size() != last_size) forms.push_back(family);
        last_size = family->size();
    };
    // Only the compiler knows which numbers it needs at compile time.
    add([](const Literal&) { return true; });
    add([](const Literal& each) { return !each.declared_constant || !each.constant.whole; });
    add([](const Literal& each) { return !each.declared_constant; });
    add([](const Literal& each) { return !each.declared_constant && !each.constant.whole; });
    return forms;
}

std::vector<std::string> changed_literals(std::string_view written, std::string_view tuned) {
    const std::vector<std::string_view> before = numbers_of(written);
    const std::vector<std::string_view> after = numbers_of(tuned);
    if (before.size() != after.size()) return {};
    std::multimap<double, std::string, std::greater<>> by_step;
    for (const Literal& literal : find_literals(written)) {
        const auto place =
            std::ranges::find(before, literal.digits.data(), &std::string_view::data);
        std::string_view text = after[place - before.begin()];
        const Constant& constant = literal.constant;
        const double value = take_number(text).value_or(*constant.written);
        if (value == constant.written) continue;
        const double step = constant.position_of(value) - constant.position_of(*constant.written);
        by_step.emplace(
            std::abs(step) / constant.spread,
            fmt::format("{} {} to {}", constant.site, literal.digits, spelled(literal, value)));
    }
    std::vector<std::string> changes;
    for (auto& [step, change] : by_step) changes.push_back(std::move(change));
    return changes;
}

}  // namespace coevo

#include "llm/composer/grammar.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

constexpr int endless = 1'000'000;

class GrammarReader {
public:
    GrammarReader(std::string_view text, const std::string& name)
        : name_(name), text_(decode_text(text, name)), lines_(split_lines(text_)) {}

    std::vector<Rule> read() {
        for (line_ = 0; line_ < lines_.size(); ++line_) declare(split_words(lines_[line_]));
        Rule* rule = nullptr;
        for (line_ = 0; line_ < lines_.size(); ++line_) {
            const std::vector<std::string> words = split_words(lines_[line_]);
            if (!words.empty() && words[0] == "##") continue;
            if (words.size() == 2 && words[0] == "@file") {
                rule = nullptr;
            } else if (!words.empty() && words[0] == "@rule") {
                rule = &rules_[index_of(words[1])];
            } else if (!words.empty() && words[0].starts_with('@')) {
                open_alternative(rule, words);
            } else if (rule != nullptr && !rule->alternatives.empty()) {
                add_text(rule->alternatives.back(), lines_[line_]);
            } else if (!words.empty()) {
                fail("text outside an alternative; open one with @rule NAME and @alt LABEL");
            }
        }
        finish();
        return std::move(rules_);
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        for (std::size_t above = line_; above-- > 0;)
            if (lines_[above].starts_with("@file "))
                throw InputError(std::string(lines_[above].substr(6)) + ":" +
                                 std::to_string(line_ - above) + ": " + cause);
        throw InputError(name_ + ":" + std::to_string(line_ + 1) + ": " + cause);
    }

    int index_of(const std::string& name) const {
        for (std::size_t i = 0; i < rules_.size(); ++i)
            if (rules_[i].name == name) return static_cast<int>(i);
        return -1;
    }

    double number(const std::string& word) const {
        double value = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (error != std::errc() || end != word.data() + word.size() || !(std::abs(value) < 1e15))
            fail("\"" + word + "\" is not a number below 1e15");
        return value;
    }

    void declare(const std::vector<std::string>& words) {
        if (words.empty() || words[0] != "@rule") return;
        if (words.size() != 2) fail("expected @rule NAME");
        if (index_of(words[1]) >= 0) fail("rule " + words[1] + " is defined twice");
        rules_.push_back({words[1]});
        rule_lines_.push_back(line_);
    }

    void open_alternative(Rule* rule, const std::vector<std::string>& words) const {
        if (words[0] != "@alt" || words.size() < 2 || words.size() > 3)
            fail("expected @rule NAME or @alt LABEL [WEIGHT]");
        if (rule == nullptr) fail("@alt before any @rule");
        if (words[1].find_first_of("()\\`") != std::string::npos)
            fail("a label cannot hold parentheses, backslashes or backquotes");
        for (const Alternative& other : rule->alternatives)
            if (other.label == words[1]) fail("label " + words[1] + " is used twice in this rule");
        const double weight = words.size() == 3 ? number(words[2]) : 1;
        if (weight <= 0) fail("a weight must be positive");
        rule->alternatives.push_back({words[1], weight, {""}, {}, endless});
    }

    Hole read_hole(const std::vector<std::string>& words) const {
        if (words.size() == 1) {
            if (index_of(words[0]) < 0) fail("there is no rule " + words[0]);
            return {Hole::rule, index_of(words[0])};
        }
        if (words.size() != 3 || (words[0] != "int" && words[0] != "real" && words[0] != "log"))
            fail("a hole is ${RULE}, ${int LO HI}, ${real LO HI} or ${log LO HI}");
        const Hole hole{words[0] == "int"    ? Hole::integer
                        : words[0] == "real" ? Hole::real
                                             : Hole::log,
                        -1, number(words[1]), number(words[2])};
        if (hole.low > hole.high) fail("the range " + words[1] + ".." + words[2] + " is empty");
        if (hole.kind == Hole::log && hole.low < 1e-200) fail("a log range must be positive");
        if (hole.kind == Hole::integer &&
            (hole.low != std::floor(hole.low) || hole.high != std::floor(hole.high)))
            fail("an int range needs whole numbers");
        return hole;
    }

    void add_text(Alternative& alternative, std::string_view line) const {
        for (std::size_t open = 0; (open = line.find("${")) != std::string_view::npos;) {
            const std::size_t close = line.find('}', open);
            if (close == std::string_view::npos) fail("a hole is not closed on its line");
            alternative.texts.back() += line.substr(0, open);
            alternative.holes.push_back(
                read_hole(split_words(line.substr(open + 2, close - open - 2))));
            alternative.texts.emplace_back();
            line.remove_prefix(close + 1);
        }
        alternative.texts.back().append(trim_end(line)).push_back('\n');
    }

    void measure_heights() {
        for (Rule& rule : rules_) rule.height = endless;
        for (bool lowered = true; lowered;) {
            lowered = false;
            for (Rule& rule : rules_) {
                for (Alternative& alternative : rule.alternatives) {
                    alternative.height = 1;
                    for (const Hole& hole : alternative.holes)
                        if (hole.kind == Hole::rule)
                            alternative.height =
                                std::max(alternative.height, rules_[hole.rule_index].height + 1);
                    lowered = lowered || alternative.height < rule.height;
                    rule.height = std::min(rule.height, alternative.height);
                }
            }
        }
    }

    void mark_reachable(int from, std::vector<bool>& reached) const {
        for (const Alternative& alternative : rules_[from].alternatives) {
            for (const Hole& hole : alternative.holes) {
                if (hole.kind != Hole::rule || reached[hole.rule_index]) continue;
                reached[hole.rule_index] = true;
                mark_reachable(hole.rule_index, reached);
            }
        }
    }

    void finish() {
        measure_heights();
        for (std::size_t i = 0; i < rules_.size(); ++i) {
            Rule& rule = rules_[i];
            line_ = rule_lines_[i];
            if (rule.alternatives.empty()) fail("rule " + rule.name + " has no @alt");
            std::vector<bool> reached(rules_.size());
            mark_reachable(static_cast<int>(i), reached);
            rule.recursive = reached[i];
            if (rule.recursive && rule.height == endless)
                fail("rule " + rule.name + " never ends; add an alternative without recursion");
            for (Alternative& alternative : rule.alternatives) {
                std::string& last = alternative.texts.back();
                last.resize(trim_end(last).size());
                alternative.texts[0].erase(0, alternative.texts[0].find_first_not_of('\n'));
            }
        }
        line_ = 0;
        if (!rules_.empty() && index_of("operator") < 0) fail("there is no @rule operator");
    }

    const std::string& name_;
    std::string text_;
    std::vector<std::string_view> lines_;
    std::size_t line_ = 0;
    std::vector<Rule> rules_;
    std::vector<std::size_t> rule_lines_;
};

}  // namespace

Grammar::Grammar(std::string_view text, const std::string& name)
    : rules_(GrammarReader(text, name).read()) {}

int Grammar::find(std::string_view name) const {
    for (std::size_t i = 0; i < rules_.size(); ++i)
        if (rules_[i].name == name) return static_cast<int>(i);
    return -1;
}

}  // namespace coevo::llm

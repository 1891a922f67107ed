#include "llm/reasoning.hpp"

#include <algorithm>
#include <cctype>
#include <optional>
#include <utility>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

constexpr std::size_t longest_mark = 80;

struct Mark {
    /// `answer` starts the answer, and so ends reasoning of any kind; `noise` means nothing.
    enum Role { opens, closes, answer, noise } role;
    std::size_t length;
    View topic;  ///< A closing mark ends only the reasoning that a mark of its topic has opened.
};

/// Marks that are no tags, in lower case.
constexpr std::pair<View, Mark::Role> phrases[] = {
    {"<|channel|>analysis", Mark::opens},  // gpt-oss, and below as servers strip it.
    {"<|channel|>final<|message|>", Mark::answer},
    {"assistantfinal", Mark::answer},
    {"<|channel>thought", Mark::opens},  // Gemma
    {"<channel|>", Mark::answer},
    {"thinking...\n", Mark::opens},  // Ollama's command line
    {"...done thinking.", Mark::answer},
    {"here is my thought process:", Mark::opens},  // Granite
    {"here is my response:", Mark::answer},
    {"here are my reasoning steps:", Mark::opens},  // Apriel
    {"[begin final response]", Mark::answer},
};

bool is_word_character(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) || c == '_';
}

/// <think>, </seed:think>, <|begin_of_thought|>, [THINK], [End thinking] and so on.
std::optional<Mark> read_tag(View rest, View open, View close) {
    if (!rest.starts_with(open)) return std::nullopt;
    const std::size_t end = rest.substr(0, longest_mark).find(close, open.size());
    if (end == View::npos) return std::nullopt;
    View name = rest.substr(open.size(), end - open.size());
    if (contains(name, "=\"")) name = name.substr(0, name.find(' '));  // Attributes.
    // With a space, angle brackets hold a template's parameters.
    if (name.find_first_of("\n(),;<*&+") != View::npos ||
        std::ranges::count(name, ' ') > (open == "[" ? 2 : 0))
        return std::nullopt;
    if (name.starts_with('|')) name.remove_prefix(1);
    if (name.find('/', 1) != View::npos) return std::nullopt;
    const std::size_t length = end + close.size();
    const bool closing = contains_any(name, {"/", "end_", "end ", "_end", "stop_"});
    if (open == "<" && contains_any(name, {"answer", "solution", "final", "response", "output"}))
        return Mark{closing ? Mark::noise : Mark::answer, length, ""};
    for (const View topic : {"think", "thought", "reason", "reflect", "analysis", "scratch",
                             "monologue", "deliberat", "draft"}) {
        // As a heading in brackets, "[Analysis]" is followed by the answer with no closing mark.
        if (open == "[" && !topic.starts_with("th")) break;
        if (contains(name, topic)) return Mark{closing ? Mark::closes : Mark::opens, length, topic};
    }
    return std::nullopt;
}

std::optional<Mark> read_mark(View rest) {
    for (const auto& [phrase, role] : phrases)
        if (rest.starts_with(phrase)) return Mark{role, phrase.size(), ""};
    if (auto tag = read_tag(rest, "<", ">")) return tag;
    if (auto tag = read_tag(rest, "[", "]")) return tag;
    return read_tag(rest, "\xe2\x97\x81", "\xe2\x96\xb7");  // Kimi's triangles.
}

bool opens_reasoning_fence(View line) {
    return line.starts_with("```") &&
           is_one_of(trim(line.substr(std::min(line.find_first_not_of('`'), line.size()))),
                     {"think", "thinking", "thought", "thoughts", "reasoning", "scratchpad"});
}

/// Reads a text from left to right, and deals it out to the answer and the reasoning.
class Separator {
public:
    explicit Separator(View text) : text_(text), lowered_(lower(text)) {
        while (at_ < text_.size()) step();
        hand_over(at_, 0);
    }

    std::string answer, reasoning;
    bool unclosed() const { return topic_.has_value(); }

private:
    void step() {
        const View rest = View(lowered_).substr(at_);
        if (at_ == 0 || text_[at_ - 1] == '\n') {
            line_start_ = at_;
            quoted_ = false;
            if (take_fence(rest.substr(0, rest.find('\n')))) return;
        }
        if (rest.starts_with("```")) {
            fenced_ = !fenced_;
            at_ += std::min(rest.find_first_not_of('`'), rest.size());
            return;
        }
        if (rest.starts_with("//") || rest.starts_with("/*") || rest[0] == '"') quoted_ = true;
        if (const std::optional<Mark> mark = read_mark(rest); mark && counts(*mark))
            take(*mark);
        else
            ++at_;
    }

    /// Reasoning in a fence of its own, which may hold fences of code.
    bool take_fence(View line) {
        const View bare = trim(line);
        if (!topic_ && !fenced_ && opens_reasoning_fence(bare)) {
            take({Mark::opens, line.size(), "```"});
            return true;
        }
        const bool only_ticks =
            bare.starts_with("```") && bare.find_first_not_of('`') == View::npos;
        if (topic_ != "```" || fenced_ || !only_ticks) return false;
        take({Mark::closes, line.size(), "```"});
        return true;
    }

    /// False for what only looks like a mark: vector<Reason>, a comment, `<think>` in prose.
    bool counts(const Mark& mark) const {
        const char before = at_ > done_ ? text_[at_ - 1] : ' ';
        const bool ticked = before == '`' && text_.substr(at_ + mark.length).starts_with('`');
        if (ticked || (fenced_ && quoted_ && !topic_)) return false;
        if (mark.role == Mark::closes) {
            const bool surely_a_tag = contains_any(text_.substr(at_, mark.length), {"/", "|"});
            return topic_ ? *topic_ == mark.topic || (surely_a_tag && mark.topic == "think")
                          : surely_a_tag || !fenced_;
        }
        const bool special = contains(text_.substr(at_, mark.length), "|>") ||
                             View(lowered_).substr(at_).starts_with("assistantfinal");
        if (mark.role == Mark::answer && special) return true;
        if (fenced_ || is_word_character(before)) return false;
        const std::size_t from = std::max(line_start_, done_);
        const bool leads =
            at_ - from < longest_mark && trim(text_.substr(from, at_ - from)).empty();
        if (mark.role != Mark::opens) return leads || mark.role == Mark::noise;
        if (topic_) return false;
        // Plain words are a mark only where a chat template would have put them.
        if (is_word_character(text_[at_])) return at_ == text_.find_first_not_of(" \t\r\n");
        return leads || text_[at_] == '<';
    }

    void take(const Mark& mark) {
        const bool was_open = topic_.has_value();
        hand_over(at_, mark.length);
        const bool stripped_harmony = View(lowered_).substr(0, at_).ends_with("assistantfinal");
        const bool stray = has_closed_ && trim(text_.substr(at_)).empty();
        if (!was_open && ((mark.role == Mark::closes && !stray) || stripped_harmony))
            reasoning += std::exchange(answer, "");
        if (mark.role == Mark::noise) return;
        topic_ = mark.role == Mark::opens ? std::optional(mark.topic) : std::nullopt;
        has_closed_ = has_closed_ || mark.role == Mark::closes;
        fenced_ = false;
    }

    void hand_over(std::size_t end, std::size_t skipped) {
        (topic_ ? reasoning : answer).append(text_.substr(done_, end - done_));
        done_ = at_ = end + skipped;
    }

    View text_;
    std::string lowered_;
    std::size_t at_ = 0;
    std::size_t done_ = 0;  ///< The text before this has been dealt out.
    std::size_t line_start_ = 0;
    std::optional<View> topic_;  ///< Set within reasoning.
    bool fenced_ = false;
    bool quoted_ = false;  ///< A comment or a string has begun on this line.
    bool has_closed_ = false;
};

}  // namespace

void separate_reasoning(Reply& reply) {
    const Separator parts(reply.text);
    if (parts.unclosed() && !contains_any(parts.answer, {"{", "====", "```"})) reply.cut_off = true;
    reply.reasoning += parts.reasoning;
    reply.text = parts.answer;
}

}  // namespace coevo::llm

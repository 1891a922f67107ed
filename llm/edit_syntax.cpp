// Finding edits in a reply; edits.cpp applies them.
#include <algorithm>
#include <utility>

#include "llm/edits.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

constexpr std::size_t max_edits = 200;

enum class Line { text, start, divider, end, fence };

Line classify(View line) {
    line = trim(line);
    if (line.starts_with("```") || line.starts_with("~~~"))
        return contains(line, "<<<") ? Line::start : Line::fence;
    const auto strip = [](View text, View marks) {
        text.remove_prefix(std::min(text.find_first_not_of(marks), text.size()));
        return text.substr(0, text.find_last_not_of(marks) + 1);
    };
    const View marker = strip(line, "*`#/ ");
    const std::string word = lower(strip(marker, "<>=-+: "));
    // Code has rulers and headings of its own, such as "// ---- search ----".
    const bool commented = line.starts_with("//") || line.starts_with("/*");
    if (commented && !is_one_of(word, {"search", "replace"})) return Line::text;
    if (commented && !marker.starts_with("<<<") && !marker.starts_with(">>>")) return Line::text;
    if (marker.starts_with("<<<") || (word == "search" && marker.starts_with("---")))
        return Line::start;
    if (marker.starts_with(">>>") || (word == "replace" && marker.starts_with("+++")))
        return Line::end;
    if (marker.starts_with("===") && is_one_of(word, {"", "replace"})) return Line::divider;
    return Line::text;
}

class EditReader {
public:
    explicit EditReader(View text) : lines_(split_lines(text)) {
        while (at_ < lines_.size() && list.problem.empty()) {
            const View line = lines_[at_];
            if (classify(line) == Line::start) {
                read_block();
            } else if (!read_diff()) {
                if (classify(line) == Line::fence) fenced_ = !fenced_;
                list.rest.append(line).push_back('\n');
                ++at_;
            }
        }
        if (list.edits.size() > max_edits) list.problem = "there are too many edits";
    }

    EditList list;

private:
    /// Reads up to the next marker, or to the end of the fence that the edit stands in.
    std::string read_part() {
        std::string part;
        for (; at_ < lines_.size(); ++at_) {
            const Line kind = classify(lines_[at_]);
            if (kind == Line::text)
                part.append(lines_[at_]).push_back('\n');
            else if (kind != Line::fence || (fenced_ && trim(lines_[at_]).size() == 3))
                break;
        }
        return part;
    }

    bool next_is(Line kind) const { return at_ < lines_.size() && classify(lines_[at_]) == kind; }

    /// The kind of the next marker after this line.
    Line following_marker() const {
        for (std::size_t at = at_ + 1; at < lines_.size(); ++at)
            if (const Line kind = classify(lines_[at]); kind != Line::text && kind != Line::fence)
                return kind;
        return Line::text;
    }

    void read_block() {
        if (trim(lines_[at_++]).starts_with("```")) {
            list.rest += "```\n";
            fenced_ = true;
        }
        Edit edit{read_part()};
        const bool divided =
            next_is(Line::divider) || (next_is(Line::end) && following_marker() == Line::end);
        if (!divided) return lacks("=======");
        ++at_;
        edit.replacement = read_part();
        if (at_ == lines_.size()) return lacks(">>>>>>> REPLACE");
        if (next_is(Line::divider)) ++at_;
        if (next_is(Line::end)) ++at_;
        add(std::move(edit));
    }

    void lacks(View marker) {
        list.problem = "edit " + std::to_string(list.edits.size() + 1) + " lacks its " +
                       std::string(marker) + " line";
        list.unfinished = at_ == lines_.size();
    }

    /// With nothing to search for, the replacement is a whole file.
    void add(Edit edit) {
        if (!trim(edit.search).empty())
            list.edits.push_back(std::move(edit));
        else
            list.rest += fenced_ ? edit.replacement : "```\n" + edit.replacement + "```\n";
    }

    /// At a fence that holds a unified diff, or at a hunk's header. False when there is none.
    bool read_diff() {
        const View first = trim(lines_[at_]);
        const bool own_fence =
            !fenced_ && is_one_of(lower(first), {"```diff", "```patch", "```udiff"});
        if (!own_fence && !first.starts_with("@@")) return false;
        std::size_t end = at_ + 1;
        bool changes = false;
        for (; end < lines_.size() && classify(lines_[end]) != Line::fence; ++end) {
            const View line = lines_[end];
            if (classify(line) == Line::start) return false;
            if (!own_fence && !fenced_ && line.find_first_of(" +-@\\") != 0 && !line.empty()) break;
            changes = changes || line.starts_with('+') || line.starts_with('-');
        }
        if (!changes) return false;
        if (end == lines_.size() && (own_fence || fenced_)) {
            list.problem = "the diff lacks its end";
            list.unfinished = true;
        }
        read_hunks(at_ + 1, end);
        at_ = own_fence ? end + 1 : end;
        return true;
    }

    void read_hunks(std::size_t at, std::size_t end) {
        Edit edit;
        const auto finish_hunk = [&] {
            if (edit.search != edit.replacement) add(edit);
            edit = {};
        };
        for (; at < end; ++at) {
            const View line = lines_[at];
            if (is_one_of(line.substr(0, 4), {"--- ", "+++ ", "diff", "\\ No"}) ||
                line.starts_with("@@")) {
                finish_hunk();
                continue;
            }
            const View code = line.substr(line.find_first_of(" +-") == 0 ? 1 : 0);
            if (!line.starts_with('+')) edit.search.append(code).push_back('\n');
            if (!line.starts_with('-')) edit.replacement.append(code).push_back('\n');
        }
        finish_hunk();
    }

    std::vector<View> lines_;
    std::size_t at_ = 0;
    bool fenced_ = false;
};

}  // namespace

EditList find_edits(View text) {
    return EditReader(text).list;
}

}  // namespace coevo::llm

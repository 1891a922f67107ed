#include "llm/lessons.hpp"

#include <algorithm>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

View without_leading(View text, View marks) {
    return text.substr(std::min(text.find_first_not_of(marks), text.size()));
}

/// The words before a line's colon, in lower case and without decoration.
std::string label_of(View line) {
    line = without_leading(line.substr(0, line.find(':')), " \t#*_->");
    return lower(line.substr(0, line.find_last_not_of(" *_") + 1));
}

/// Empty unless the line starts with a bullet or a number.
View item_of(View line) {
    const View rest = without_leading(line, "0123456789");
    const bool numbered =
        rest.size() < line.size() && (rest.starts_with(". ") || rest.starts_with(") "));
    const bool bulleted =
        is_one_of(line.substr(0, 2), {"- ", "* ", "+ "}) || line.starts_with("\u2022 ");
    return numbered || bulleted ? trim(line.substr(line.find(' '))) : View();
}

}  // namespace

std::vector<std::string> listed_lessons(const std::vector<View>& prose) {
    auto line = std::ranges::find_if(prose, [](View each) {
        return is_one_of(label_of(each), {"lessons", "revised lessons", "updated lessons"});
    });
    if (line == prose.end()) return {};
    std::vector<std::string> lessons;
    const View inline_item =
        trim(without_leading(line->substr(std::min(line->find(':'), line->size())), ":*_ "));
    if (!inline_item.empty() && !is_one_of(lower(inline_item), {"none", "none.", "unchanged"}))
        lessons.emplace_back(inline_item);
    for (++line; line != prose.end() && !is_one_of(label_of(*line), {"idea", "tactic"}); ++line) {
        const View text = trim(*line);
        if (const View item = item_of(text); !item.empty())
            lessons.emplace_back(item);
        else if (!text.empty() && !lessons.empty() && line->starts_with(' '))
            lessons.back().append(" ").append(text);
        else if (!text.empty())
            break;
    }
    for (std::string& lesson : lessons) lesson = shorten(lesson, 300);
    return lessons;
}

}  // namespace coevo::llm

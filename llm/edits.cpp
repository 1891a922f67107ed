#include "llm/edits.hpp"

#include <algorithm>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

constexpr std::size_t max_edits = 200;

struct Match {
    std::string* source;
    std::size_t begin;
    std::size_t length;
};

void match_exactly(std::string& source, std::string_view search, std::vector<Match>& matches) {
    for (std::size_t at = 0; (at = source.find(search, at)) != std::string::npos; ++at)
        matches.push_back({&source, at, search.size()});
}

std::vector<std::string_view> trimmed_lines(std::string_view text) {
    std::vector<std::string_view> lines;
    for (const std::string_view line : split_lines(text))
        if (!trim(line).empty()) lines.push_back(trim(line));
    return lines;
}

void match_loosely(std::string& source, std::string_view search, std::vector<Match>& matches) {
    const std::vector<std::string_view> lines = trimmed_lines(source);
    const std::vector<std::string_view> wanted = trimmed_lines(search);
    for (auto first = lines.begin();
         (first = std::search(first, lines.end(), wanted.begin(), wanted.end())) != lines.end();
         ++first) {
        const std::string_view last = first[static_cast<std::ptrdiff_t>(wanted.size()) - 1];
        const std::size_t begin = source.rfind('\n', first->data() - source.data()) + 1;
        matches.push_back({&source, begin, last.data() + last.size() - source.data() - begin});
    }
}

}  // namespace

EditList find_edits(std::string_view text) {
    EditList list;
    std::string* part = &list.rest;
    Edit edit;
    for (const std::string_view line : split_lines(text)) {
        const std::string_view marker = trim(line);
        if (part == &list.rest && marker.starts_with("<<<<") && contains(lower(marker), "search")) {
            part = &edit.search;
        } else if (part == &edit.search && marker.size() >= 4 &&
                   marker.find_first_not_of('=') == std::string_view::npos) {
            part = &edit.replacement;
        } else if (part != &list.rest && marker.starts_with(">>>>")) {
            if (part == &edit.search) break;
            list.edits.push_back(std::move(edit));
            edit = {};
            part = &list.rest;
        } else {
            part->append(line).push_back('\n');
        }
    }
    if (part != &list.rest)
        list.problem = "edit " + std::to_string(list.edits.size() + 1) + " lacks its " +
                       (part == &edit.search ? "=======" : ">>>>>>> REPLACE") + " line";
    if (list.edits.size() > max_edits) list.problem = "there are too many edits";
    return list;
}

std::string apply_edits(const std::vector<Edit>& edits, std::vector<std::string>& sources) {
    for (std::size_t i = 0; i < edits.size(); ++i) {
        const std::string name = "edit " + std::to_string(i + 1);
        const std::string_view search = trim_end(edits[i].search);
        if (search.empty()) return name + " has an empty SEARCH part";
        std::vector<Match> matches;
        for (std::string& source : sources) match_loosely(source, search, matches);
        if (matches.size() != 1) {
            std::vector<Match> exact;
            for (std::string& source : sources) match_exactly(source, search, exact);
            if (!exact.empty()) matches = exact;
        }
        const std::string quote = shorten(trimmed_lines(search)[0], 100);
        if (matches.empty())
            return name +
                   " does not apply: its SEARCH lines are not in the code. They start: " + quote;
        if (matches.size() > 1)
            return name + " matches " + std::to_string(matches.size()) +
                   " places; add neighbouring lines to its SEARCH part, which starts: " + quote;
        matches[0].source->replace(matches[0].begin, matches[0].length,
                                   trim_end(edits[i].replacement));
    }
    return {};
}

}  // namespace coevo::llm

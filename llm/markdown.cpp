#include "llm/markdown.hpp"

#include <algorithm>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using View = std::string_view;

/// Where a fence opens on this line: at its start, or at its end after some prose.
std::size_t fence_start(View line) {
    const std::size_t at = std::min(line.find("```"), line.find("~~~"));
    if (at == View::npos || trim(line.substr(0, at)).empty()) return at;
    const View info = trim(line.substr(std::min(line.find_first_not_of("`~", at), line.size())));
    return line[at] == '`' && info.find_first_of(" `.,") == View::npos ? at : View::npos;
}

}  // namespace

Markdown read_markdown(View text) {
    Markdown page;
    std::string fence;
    std::size_t indent = 0;
    for (View line : split_lines(text)) {
        if (!page.open) {
            const std::size_t at = fence_start(line);
            page.prose.push_back(line.substr(0, at));
            if (at == View::npos) continue;
            fence.assign(3, line[at]);
            indent = trim(line.substr(0, at)).empty() ? at : 0;
            page.open = true;
            page.blocks.emplace_back();
            line.remove_prefix(std::min(line.find_first_not_of(fence, at), line.size()));
            if (!contains(line, ";") && !contains(line, "(") && !contains(line, fence)) continue;
            for (const View language : {"cpp", "c++"})  // The code starts on the fence's line.
                if (lower(line).starts_with(language)) line.remove_prefix(language.size());
        }
        const View code = trim(line);
        const bool comment = code.starts_with("//");
        if (code.starts_with(fence) || (code.ends_with(fence) && !comment && fence[0] == '`')) {
            page.open = false;
            line = line.substr(0, line.find(fence));
            if (trim(line).empty()) continue;
        }
        line.remove_prefix(std::min({indent, line.find_first_not_of(" \t"), line.size()}));
        page.blocks.back().append(line).push_back('\n');
    }
    return page;
}

std::string labelled_line(const std::vector<View>& lines, View label) {
    const auto undecorated = [](View text, View marks) {
        return trim(text.substr(std::min(text.find_first_not_of(marks), text.size())));
    };
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const View line = undecorated(lines[i], " \t#*_->/");
        if (lower(line.substr(0, label.size())) != label) continue;
        View rest = undecorated(line.substr(label.size()), " *_");
        if (!rest.empty() && rest[0] != ':') continue;
        rest = undecorated(rest, " :*_");
        while (rest.empty() && ++i < lines.size()) rest = trim(lines[i]);
        return shorten(trim_end(rest.substr(0, rest.find_last_not_of('*') + 1)), 300);
    }
    return {};
}

}  // namespace coevo::llm

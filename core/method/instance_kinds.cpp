#include "core/method/instance_kinds.hpp"

#include <algorithm>
#include <regex>

#include "base/text.hpp"

namespace coevo {

std::vector<std::string> instance_kinds(std::string_view name, std::string_view text) {
    constexpr std::size_t longest = 200;
    constexpr std::string_view mark = "# kind:";
    static const std::regex listed(R"([^,\s]([^,]*[^,\s])?)");
    // A single digit after a word tells a class, and more digits tell a size.
    static const std::regex word(R"([A-Za-z]{3,}(-[A-Za-z]{2,})*(\d(?!\d))?)");
    const bool marked = text.starts_with(mark);
    const std::string_view line = marked ? text.substr(mark.size()) : name;
    const std::string source(line.substr(0, std::min(longest, line.find('\n'))));
    std::vector<std::string> kinds;
    for (std::sregex_iterator match(source.begin(), source.end(), marked ? listed : word), end;
         match != end; ++match)
        if (const std::string kind = printable(match->str()); std::ranges::count(kinds, kind) == 0)
            kinds.push_back(kind);
    return kinds;
}

}  // namespace coevo

#include "compare/headings.hpp"

#include <algorithm>
#include <cctype>

namespace coevo::compare {

std::string folded(std::string_view heading) {
    if (heading.starts_with("# ")) heading.remove_prefix(2);
    if (heading.ends_with(']')) heading = heading.substr(0, heading.rfind('['));
    std::string word;
    for (const unsigned char c : heading)
        if (std::isalnum(c) != 0 || c > 127 || c == '#' || c == '%' ||
            (c == '*' && word.size() == 1))
            word += static_cast<char>(std::tolower(c));
    return word;
}

bool is_one_of(Names names, std::string_view cell) {
    return std::ranges::count(names, folded(cell)) > 0;
}

}  // namespace coevo::compare

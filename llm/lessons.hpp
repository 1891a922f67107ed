#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

/// The items of the list under "Lessons:", however it is decorated, each cut to 300 bytes.
std::vector<std::string> listed_lessons(const std::vector<std::string_view>& prose);

}  // namespace coevo::llm

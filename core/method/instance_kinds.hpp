#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo {

/// What sets an instance apart besides its size: the list after "# kind:" in the first line of its
/// text or, without one, the words of its name, such as "clustered", "uncorr" or "class3".
std::vector<std::string> instance_kinds(std::string_view name, std::string_view text);

}  // namespace coevo

#pragma once

#include <string>

namespace coevo {

/// "42s", "3m05s", "2h10m".
std::string format_duration(double seconds);

}  // namespace coevo

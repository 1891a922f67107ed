#include "base/duration.hpp"

#include <fmt/format.h>

namespace coevo {

std::string format_duration(double seconds) {
    const long whole = seconds > 0 && seconds < 1e12 ? static_cast<long>(seconds) : 0;
    if (whole < 60) return fmt::format("{}s", whole);
    if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
    return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
}

}  // namespace coevo

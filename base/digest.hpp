#pragma once

#include <string>
#include <string_view>

namespace coevo {

/// The first 32 hexadecimal digits of SHA-256.
std::string digest(std::string_view bytes);

}  // namespace coevo

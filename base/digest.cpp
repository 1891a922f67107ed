#include "base/digest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nettle/sha2.h>

#include <array>
#include <cstdint>

namespace coevo {

std::string digest(std::string_view bytes) {
    sha256_ctx state{};
    sha256_init(&state);
    if (!bytes.empty())
        sha256_update(&state, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
    std::array<std::uint8_t, 16> front{};
    sha256_digest(&state, front.size(), front.data());
    return fmt::format("{:02x}", fmt::join(front, ""));
}

}  // namespace coevo

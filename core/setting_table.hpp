#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/settings.hpp"

namespace coevo {

/// One setting, and the member of a Settings that holds it.
struct SettingField {
    using Target =
        std::variant<bool*, int*, std::int64_t*, std::uint64_t*, double*, std::optional<double>*,
                     std::string*, std::vector<std::string>*, std::vector<int>*>;
    std::string_view key;
    Target target;
    std::string_view help;
    double low = 0;  ///< The range of a number, or of each number in a list.
    double high = 0;
};

/// Every setting but model.prices, section by section.
std::vector<SettingField> setting_fields(Settings& settings);

}  // namespace coevo

#pragma once

#include <string_view>
#include <vector>

#include "core/settings.hpp"

namespace coevo {

/// For each setting that release 1 did not have, "key=value" with the value that behaves as runs
/// did before it existed.
const std::vector<std::string_view>& settings_of_older_runs();

/// The settings of a stored run. One that it lacks is taken from settings_of_older_runs(), and not
/// from today's defaults.
Settings read_stored_settings(std::string_view toml);

}  // namespace coevo

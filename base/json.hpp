#pragma once

#include <nlohmann/json.hpp>

namespace coevo {

using Json = nlohmann::ordered_json;

}  // namespace coevo

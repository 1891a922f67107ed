#pragma once

#include <string>
#include <string_view>

namespace coevo {

/// What to tell someone who named the unknown setting `key`, in lower case: the settings that are
/// spelt or meant like it or, without any, where to look.
std::string setting_hint(std::string_view key);

/// Whether `word` is at most one slip of the finger from a setting's name.
bool resembles_setting(std::string_view word);

}  // namespace coevo

#pragma once

#include <string>
#include <string_view>

namespace coevo {

/// A text file as people save it (byte-order marks, UTF-16, Latin-1, any line ends), turned into
/// UTF-8 with LF. Lines keep their numbers. Throws InputError, naming `name`, for binary data.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Text that is safe to print on a terminal: control characters but LF and tab are spelled out.
std::string printable(std::string_view text);

}  // namespace coevo

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// Whether the bytes look like a TPPLIB file, sound or damaged.
bool looks_like_instance(std::string_view bytes);

/// Throws InputError as "file:line: cause", also when a demand cannot be met. Appends what the
/// user should know to `warnings`.
Data read_instance(std::string_view bytes, const std::string& file,
                   std::vector<std::string>& warnings);

/// A TPPLIB file that read_instance turns back into equal data.
std::string write_instance(const Data& data, const std::string& name);

}  // namespace coevo::tpp

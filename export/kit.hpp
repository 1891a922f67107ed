#pragma once

#include <filesystem>
#include <string>

#include "engine/pair.hpp"
#include "export/destination.hpp"

namespace coevo::exporting {

/// "libcoevo_ttp.so"
std::string library_name(const ProblemSpec& spec);
/// "instance.ttp": the instance that the folder's README and C example speak of.
std::string example_name(const ProblemSpec& spec);

/// The library of a validated pair, with its header, wrapper, example, sources and CMake project.
/// `scratch` is a folder for the linker. Throws InputError for an unknown `cpu`, and OutsideError.
FolderContent build_kit(const engine::Pair& pair, const std::string& cpu,
                        const std::filesystem::path& scratch, const StopToken& stop);

}  // namespace coevo::exporting

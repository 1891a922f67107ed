#pragma once

#include <string>
#include <vector>

namespace coevo::sandbox {

/// Something that confinement needs and that this machine refuses.
struct Lack {
    std::string facility;  ///< "seccomp filters"
    std::string cause;     ///< The call and its error.
    std::string remedy;
};

/// Tries each facility in a child of its own, since a strict profile may kill whoever asks. This
/// only explains: run() sets up the real thing, and refuses to go on without any part of it.
std::vector<Lack> unmet_requirements();

}  // namespace coevo::sandbox

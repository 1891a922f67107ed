#include "cli/samples.hpp"

#include <fmt/core.h>

#include "cli/terminal.hpp"
#include "env/user/manifest.hpp"

namespace coevo::cli {

bool has_only_samples(const ProblemSpec& spec) {
    return !spec.folder.empty() && !user::read_manifest(spec.folder).samples.empty();
}

void warn_of_sample(const Instance& sample, int wanted_size) {
    warn(
        fmt::format("the problem has no generator, so its sample {}, of size {}, stands in for an "
                    "instance of size {}",
                    sample.name(), sample.size(), wanted_size));
}

}  // namespace coevo::cli

#include "core/store/build.hpp"

#include <fmt/format.h>
#include <link.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "core_source_digest.hpp"

namespace coevo {
namespace {

/// Operators are compiled when the program runs, so an upgrade of the system changes their code
/// too. File times are left out: they differ between machines that have the same packages.
std::string installed_toolchain() {
    std::ifstream configuration(COEVO_CXX_CONFIGURATION);
    std::string text(std::istreambuf_iterator<char>(configuration), {});
    const auto add_llvm_size = [](dl_phdr_info* library, std::size_t, void* all) {
        const std::string name = std::filesystem::path(library->dlpi_name).filename();
        std::error_code absent;
        if (name.starts_with("libLLVM") || name.starts_with("libclang-cpp"))
            *static_cast<std::string*>(all) +=
                " " + std::to_string(std::filesystem::file_size(library->dlpi_name, absent));
        return 0;
    };
    dl_iterate_phdr(add_llvm_size, &text);
    return text;
}

}  // namespace

const std::string& this_build() {
    static const std::string identity =
        fmt::format("{}+{:016x}", COEVO_VERSION,
                    std::hash<std::string>()(COEVO_SOURCE_DIGEST + installed_toolchain()));
    return identity;
}

std::string other_build_notice(const RunInfo& run) {
    if (std::ranges::count(run.builds, this_build()) == std::ssize(run.builds)) return "";
    return fmt::format(
        "the run was made by another build of coevo-jit ({}; this is {}), and the same operators "
        "can give other numbers in each",
        fmt::join(run.builds, ", then "), this_build());
}

std::string why_not_repeatable(const RunInfo& run) {
    if (run.repeatable) return "";
    if (run.builds.size() < 2) return "a CPU-time limit was hit: may not repeat";
    return fmt::format("continued by another build ({}): may not repeat",
                       fmt::join(run.builds, ", then "));
}

}  // namespace coevo

#include "jit/prebuilt.hpp"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/X86TargetParser.h>

#include <algorithm>

namespace coevo::jit {
namespace {

bool runs_here(const char* cpu) {
    const llvm::StringMap<bool> host = llvm::sys::getHostCPUFeatures();
    llvm::SmallVector<llvm::StringRef> needed;
    llvm::X86::getFeaturesForCPU(cpu, needed);
    // The host's list leaves out what every x86-64 CPU has.
    return !host.empty() && std::ranges::none_of(needed, [&](llvm::StringRef feature) {
        return host.contains(feature) && !host.lookup(feature);
    });
}

}  // namespace

std::string prebuilt_cpu(const std::string& cpu) {
    if (cpu != "native") return cpu;
    static const std::string level =
        *std::find_if(prebuilt_cpus.begin(), prebuilt_cpus.end() - 1, runs_here);
    return level;
}

}  // namespace coevo::jit

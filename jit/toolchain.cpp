#include <llvm/ADT/StringMap.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/X86TargetParser.h>

#include <set>

#include "base/errors.hpp"
#include "jit/job.hpp"
#include "source_digest.hpp"

namespace coevo::jit {

std::string toolchain_identity() {
    static const std::string identity = [] {
        std::string text = COEVO_JIT_SOURCE_DIGEST LLVM_VERSION_STRING;
        // A package upgrade replaces files in these folders, which renews their times.
        for (const char* folder : {COEVO_CLANG_RESOURCES "/include", "/usr/include/c++",
                                   COEVO_CXX_HEADERS, "/usr/include/x86_64-linux-gnu/bits"}) {
            std::error_code absent;
            const auto time = std::filesystem::last_write_time(folder, absent);
            text += " " + std::to_string(time.time_since_epoch().count());
        }
        return text;
    }();
    return identity;
}

Target resolve_target(const std::string& cpu) {
    if (cpu != "native") {
        if (llvm::X86::parseArchX86(cpu, true) == llvm::X86::CK_None)
            throw InputError("unknown CPU '" + cpu + "'; try x86-64, x86-64-v3 or native");
        return {cpu, ""};
    }
    static const Target host = [] {
        std::set<std::string> sorted;
        for (const auto& feature : llvm::sys::getHostCPUFeatures())
            sorted.insert((feature.getValue() ? "+" : "-") + feature.getKey().str());
        Target target{llvm::sys::getHostCPUName().str(), ""};
        if (llvm::X86::parseArchX86(target.cpu, true) == llvm::X86::CK_None) target.cpu = "x86-64";
        for (const std::string& feature : sorted)
            target.features += (target.features.empty() ? "" : ",") + feature;
        return target;
    }();
    return host;
}

}  // namespace coevo::jit

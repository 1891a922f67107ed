#include "jit/toolchain.hpp"

#include <clang/Basic/Version.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/X86TargetParser.h>

#include <fstream>
#include <set>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "jit/job.hpp"
#include "source_digest.hpp"

namespace coevo::jit {

Toolchain read_toolchain(const std::filesystem::path& file) {
    Toolchain found;
    std::ifstream lines(file);
    for (std::string key, value; lines >> key >> std::ws && std::getline(lines, value);) {
        if (key == "clang") found.clang = value;
        if (key == "clang_resources") found.clang_resources = value;
        if (key == "headers") found.headers.emplace_back(value);
        if (key == "libraries") found.libraries.emplace_back(value);
        if (key == "sysroot") found.sysroot = value;
        if (key == "cxx_runtime") found.static_cxx_runtime = value == "static";
        if (key == "packages") found.packages = value;
    }
    if (found.clang.empty() || found.headers.empty())
        throw OutsideError(file.string() +
                           " does not say where the C++ headers are; install coevo-jit again");
    return found;
}

const Toolchain& toolchain() {
    static const Toolchain recorded = read_toolchain(resource_dir() / "toolchain.txt");
    return recorded;
}

std::string toolchain_identity() {
    return COEVO_JIT_SOURCE_DIGEST + clang::getClangFullVersion();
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

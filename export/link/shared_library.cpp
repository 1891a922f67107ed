#include "export/link/shared_library.hpp"

#include <lld/Common/Driver.h>

#include <optional>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "jit/job.hpp"

LLD_HAS_DRIVER(elf)

namespace coevo::jit {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> find_runtime_file(const Toolchain& tools, const std::string& name) {
    for (const fs::path& folder : tools.libraries)
        if (fs::exists(folder / name)) return folder / name;
    return std::nullopt;
}

std::string runtime_file(const Toolchain& tools, const std::string& name) {
    if (const auto file = find_runtime_file(tools, name)) return *file;
    throw OutsideError("cannot link a library without " + name + "; install " + tools.packages);
}

/// The C++ and C runtimes, which follow the library's own code.
std::vector<std::string> runtime_words(const Toolchain& tools) {
    std::vector<std::string> words{"--as-needed"};
    const auto add = [&](std::initializer_list<const char*> names) {
        for (const char* name : names) words.push_back(runtime_file(tools, name));
    };
    if (!tools.sysroot.empty()) words.push_back("--sysroot=" + tools.sysroot.string());
    if (tools.static_cxx_runtime) {
        // Each search loads and unloads a copy, whose reserve for exceptions only this frees.
        const std::string free_resources = "_ZN9__gnu_cxx9__freeresEv";
        words.insert(words.end(), {"--undefined=" + free_resources, "--fini=" + free_resources,
                                   "--strip-debug"});
        // The archive comes first, since an older machine's libgcc_s lacks its newer functions.
        add({"libstdc++.a", "libm.so", "libgcc.a", "libgcc_s.so.1"});
    } else {
        add({"libstdc++.so", "libm.so", "libgcc_s.so.1", "libgcc.a"});
    }
    // Before glibc 2.34 these are libraries of their own.
    for (const char* name : {"libpthread.so", "libdl.so"})
        if (const auto file = find_runtime_file(tools, name)) words.push_back(*file);
    add({"libc.so", "crtendS.o", "crtn.o"});
    return words;
}

/// Writes the inputs. Their names are relative to `scratch`, which so leaves no trace.
std::vector<std::string> prepare(const SharedLibrary& library, const fs::path& scratch,
                                 const Toolchain& tools) {
    std::vector<std::string> words{"ld.lld",
                                   "-shared",
                                   "--no-undefined",
                                   "--gc-sections",
                                   "--eh-frame-hdr",
                                   "--discard-all",
                                   "--build-id",
                                   "--threads=1",
                                   "-znow",
                                   "--no-mmap-output-file",
                                   "--version-script=exports",
                                   "--soname=" + library.name,
                                   "--output=linked",
                                   runtime_file(tools, "crti.o"),
                                   runtime_file(tools, "crtbeginS.o")};
    std::string script = "{ global:";
    for (const auto& [shown, symbol] : library.exports) {
        script += " " + shown + ";";
        words.push_back(shown == symbol ? "--undefined=" + shown
                                        : "--defsym=" + shown + "=" + symbol);
    }
    write_file(scratch / "exports", script + " local: *; };\n");
    for (std::size_t index = 0; index < library.objects.size(); ++index)
        write_file(scratch / words.emplace_back(std::to_string(index) + ".o"),
                   library.objects[index]);
    for (const auto& [name, bytes] : library.embedded) {
        write_file(scratch / name, bytes);
        words.insert(words.end(), {"--format=binary", name, "--format=default"});
    }
    words.push_back(fs::absolute(library.archive));
    const std::vector<std::string> runtime = runtime_words(tools);
    words.insert(words.end(), runtime.begin(), runtime.end());
    return words;
}

JobResult run_lld(const std::vector<std::string>& words, const fs::path& scratch) {
    fs::current_path(scratch);
    std::vector<const char*> arguments;
    for (const std::string& word : words) arguments.push_back(word.c_str());
    std::string messages;
    llvm::raw_string_ostream stream(messages);
    const lld::Result result =
        lld::lldMain(arguments, stream, stream, {{lld::Gnu, &lld::elf::link}});
    return {result.retCode == 0 ? "" : "link", messages};
}

}  // namespace

std::string link_shared_library(const SharedLibrary& library, const fs::path& scratch,
                                const Toolchain& tools) {
    constexpr int cpu_seconds = 60;
    const std::vector<std::string> words = prepare(library, scratch, tools);
    const auto outcome = run_in_child([&] { return run_lld(words, scratch); }, cpu_seconds, {});
    if (!outcome.stage.empty())
        throw OutsideError("cannot link " + library.name + ": " +
                           (outcome.stage == "crash" ? "the linker crashed" : outcome.payload));
    return read_file(scratch / "linked");
}

}  // namespace coevo::jit

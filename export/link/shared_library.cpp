#include "export/link/shared_library.hpp"

#include <lld/Common/Driver.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "jit/job.hpp"

LLD_HAS_DRIVER(elf)

namespace coevo::jit {
namespace {

namespace fs = std::filesystem;

constexpr const char* runtime_folders[] = {COEVO_RUNTIME_FOLDERS};

std::string runtime_file(const std::string& name) {
    for (const fs::path folder : runtime_folders)
        if (fs::exists(folder / name)) return folder / name;
    throw OutsideError("cannot link a library without " + name +
                       "; install libc6-dev, libgcc-12-dev and libstdc++-12-dev");
}

/// Writes the inputs. Their names are relative to `scratch`, which so leaves no trace.
std::vector<std::string> prepare(const SharedLibrary& library, const fs::path& scratch) {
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
                                   runtime_file("crti.o"),
                                   runtime_file("crtbeginS.o")};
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
    words.insert(words.end(), {fs::absolute(library.archive), "--as-needed"});
    for (const char* name :
         {"libstdc++.so", "libm.so", "libgcc_s.so.1", "libgcc.a", "libc.so", "crtendS.o", "crtn.o"})
        words.push_back(runtime_file(name));
    return words;
}

Outcome run_lld(const std::vector<std::string>& words, const fs::path& scratch) {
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

std::string link_shared_library(const SharedLibrary& library, const fs::path& scratch) {
    constexpr int cpu_seconds = 60;
    const std::vector<std::string> words = prepare(library, scratch);
    const auto outcome = run_in_child([&] { return run_lld(words, scratch); }, cpu_seconds);
    if (!outcome || !outcome->stage.empty())
        throw OutsideError("cannot link " + library.name + ": " +
                           (outcome ? outcome->payload : "the linker crashed"));
    return read_file(scratch / "linked");
}

}  // namespace coevo::jit

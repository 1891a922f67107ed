#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "jit/compiler.hpp"

// What a Compiler asks of its child process, and what comes back.
namespace coevo::jit {

/// Every object defines these, followed by Job::tag. The first runs its static initialisers and
/// the second its static destructors, each once.
constexpr const char* initialiser_prefix = "coevo_initialise";
constexpr const char* finaliser_prefix = "coevo_finalise";

struct Job {
    enum class Kind { precompiled_header, operator_object, unit_object };

    Kind kind = Kind::unit_object;
    std::string file_name;  ///< What messages call the source.
    std::string source;
    Options options;
    std::vector<std::filesystem::path> folders;  ///< Searched for headers, and readable.
    std::vector<std::string> symbols;            ///< What the object exports.
    std::string tag;

    // For an operator only.
    std::string_view precompiled_header;
    std::string prelude;  ///< The source of the precompiled header.
    std::filesystem::path header;
    int component = 0;
    std::string function;
    std::string declaration;  ///< The expected one, for messages.
    bool standalone = false;  ///< The payload is C++ that includes the file and calls its function.
};

struct JobResult {
    /// Empty on success; a Rejection's stage; "toolchain"; "machine" for a shortage; or "crash"
    /// when the work killed its child or used up the child's allowance.
    std::string stage;
    std::string payload;  ///< The object or precompiled header, or else the message.
    std::string fingerprint;
    std::vector<std::string> files_read;  ///< Apart from the toolchain's own.
    bool cacheable = true;
    bool repeatable = true;  ///< False when the limit on CPU time decided it.

    auto fields() { return std::tie(stage, payload, fingerprint, files_read, cacheable); }
};

/// Runs Clang and LLVM in this process.
JobResult run_job(const Job& job);

/// Does `work` in a forked child, under limits on CPU time and memory. A failure of the machine is
/// tried again, and in the end thrown as OutsideError.
JobResult run_in_child(const std::function<JobResult()>& work, int cpu_seconds,
                       const StopToken& stop);

/// Changes whenever the same job could give different code: with this program's compiler, LLVM or
/// the system's headers.
std::string toolchain_identity();

struct Target {
    std::string cpu;
    std::string features;
};

/// Resolves Options::cpu. Throws InputError for an unknown name.
Target resolve_target(const std::string& cpu);

}  // namespace coevo::jit

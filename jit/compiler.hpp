#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/evaluator.hpp"
#include "core/problem.hpp"

namespace coevo::jit {

struct Options {
    bool checked = false;   ///< Index checks on: defines COEVO_CHECKED and _GLIBCXX_ASSERTIONS.
    bool metered = true;    ///< Count work in coevo_meter; the count is the same for every `cpu`.
    bool no_tools = false;  ///< Defines COEVO_NO_TOOLS.
    std::string cpu = "native";  ///< Or a name that LLVM knows, such as "x86-64".
    bool line_tables = false;    ///< For a SourceMap.
    bool values = false;         ///< An operator may read run-time values; see values.hpp.
    bool small_data = false;  ///< Refuses an operator with more than 4 MiB of initialised statics.
    bool patient = false;     ///< An operator gets 120 s of CPU time, as a unit does, and not 10 s.
    bool profile = false;     ///< An operator books its work by function, in a ProfileTable.
};

/// A position-independent ELF object, for LinkedObject or for a shared library.
struct Object {
    std::string bytes;
    /// Equal for sources that differ only in comments and layout; the same on every machine.
    std::string fingerprint;
    bool cached = false;
    double compile_ms = 0;  ///< Without the one-time cost of the precompiled header.
};

/// A Rejection's stage is compile, interface or policy.
using Compiled = std::variant<Object, Rejection>;

/// A whole translation unit that a user's problem supplies: its driver or its scorer. Nothing is
/// included for it and no policy applies: it may call whatever the process exports. It shares no
/// symbol with operators, so what they call must be inline in the problem's header.
struct Unit {
    std::string name;  ///< What errors call `source`: "driver.cpp".
    std::string source;
    std::filesystem::path folder;      ///< On the include path, as is resources / "include".
    std::vector<std::string> symbols;  ///< The extern "C" definitions to keep.
};

struct Folders {
    std::filesystem::path resources;  ///< resource_dir()
    std::filesystem::path cache;      ///< cache_dir(); several processes may share it.
    std::uintmax_t cache_limit = std::uintmax_t{1} << 30;  ///< Bytes.
};

/// The symbol under which an operator's object defines its function.
inline std::string operator_symbol(int component) {
    return "coevo_operator_" + std::to_string(component);
}

/// Turns source into object code. Clang runs only in forked children under time and memory
/// limits, so the calling process stays lean and outlives a compiler crash. One thread at a time.
/// The methods throw InputError when the problem's own header does not compile or `cpu` is
/// unknown, OutsideError when the toolchain is unusable or the machine keeps failing, and
/// Interrupted.
class Compiler {
public:
    explicit Compiler(Folders folders, StopToken stop = {});
    ~Compiler();
    Compiler(const Compiler&) = delete;
    Compiler& operator=(const Compiler&) = delete;

    /// The object defines operator_symbol(component). Of `spec`, this reads the header, scope,
    /// and each component's name, function, result and parameters.
    Compiled compile_operator(const ProblemSpec& spec, int component, const std::string& source,
                              const Options& options = {});

    /// C++ with which an ordinary compiler defines operator_symbol(component), for a source that
    /// compile_operator accepts. It includes <operator_support.hpp>, the problem's header under the
    /// name `header`, and COMPONENT.cpp.
    std::string standalone_source(const ProblemSpec& spec, int component, const std::string& source,
                                  const std::filesystem::path& header);

    /// Errors name file and line, relative to the unit's folder.
    Compiled compile_unit(const Unit& unit, const Options& options = {});

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace coevo::jit

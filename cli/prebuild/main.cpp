// Run by the build: fills jit::prebuilt_dir with the built-in problems' precompiled headers and the
// objects of their shipped pairs, seed pairs and grammars. What still holds is not compiled again.

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "core/tuning/beliefs.hpp"
#include "env/problems.hpp"
#include "jit/compiler.hpp"
#include "jit/prebuilt.hpp"
#include "jit/values.hpp"
#include "llm/composer/family.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

void build_object(jit::Compiler& compiler, const ProblemSpec& spec, int component,
                  const std::string& source, const char* cpu, bool checked = false) {
    // The other options are those of an engine::Build that nothing has changed.
    const jit::Compiled compiled = compiler.compile_operator(
        spec, component, source, {.checked = checked, .cpu = cpu, .values = true, .patient = true});
    if (const auto* rejection = std::get_if<Rejection>(&compiled))
        throw InputError(describe_rejection("an operator from data/" + spec.name, *rejection));
}

/// The one large source with which a run searches a whole grammar. Only for the usual level of
/// CPU, as it takes seconds. If it is refused, runs take a smaller form, so the build goes on.
void build_family(jit::Compiler& compiler, const ProblemSpec& spec, int component,
                  const Family& family) try {
    const Beliefs none;
    BestChooser chooser(none);
    const Code code = family.make(chooser).code;
    for (const bool checked : {false, true})
        build_object(compiler, spec, component, code.source, jit::prebuilt_cpus.front(), checked);
} catch (const InputError& error) {
    std::fprintf(stderr, "warning: %s\n", error.what());
}

void build_problem(jit::Compiler& compiler, const ProblemSpec& spec) {
    // An empty operator is refused, but only after its precompiled header has been made or used.
    for (const bool checked : {false, true})
        compiler.compile_operator(spec, 0, "", {.checked = checked});
    const std::vector<FamilyForms> grammars = llm::grammar_families(spec, true);
    for (int index = 0; index < std::ssize(spec.components); ++index) {
        const Component& component = spec.components[index];
        for (const char* cpu : jit::prebuilt_cpus) {
            build_object(compiler, spec, index, component.seeds.at(0).source, cpu);
            if (!spec.shipped.empty())
                build_object(compiler, spec, index,
                             read_file(spec.shipped / (component.name + ".cpp")), cpu);
        }
        if (!grammars[index].empty()) build_family(compiler, spec, index, *grammars[index].front());
    }
}

void prebuild() {
    const fs::path folder = jit::prebuilt_dir(resource_dir());
    const fs::path entries = folder / "jit";
    fs::create_directories(entries);
    // Using an entry renews its time, so those that still have this one are stale.
    const fs::file_time_type unused = fs::file_time_type::clock::now() - std::chrono::hours(48);
    for (const fs::path& entry : fs::directory_iterator(entries))
        fs::last_write_time(entry, unused);
    jit::set_values({});  // Links their array in: operators may name only what the process has.
    jit::Compiler compiler({resource_dir(), folder});
    for (const ProblemPtr& problem : builtin_problems()) build_problem(compiler, problem->spec());
    for (const fs::path& entry : fs::directory_iterator(entries))
        if (fs::last_write_time(entry) <= unused || fs::is_empty(entry)) fs::remove(entry);
}

}  // namespace
}  // namespace coevo

int main() try {
    coevo::prebuild();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
}

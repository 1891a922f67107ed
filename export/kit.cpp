#include "export/kit.hpp"

#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/user/sources.hpp"
#include "export/link/shared_library.hpp"
#include "jit/compiler.hpp"
#include "jit/toolchain.hpp"

namespace coevo::exporting {
namespace {

namespace fs = std::filesystem;

/// What the files and the compiled code of export/runtime call the problem.
const std::string placeholder = "PROBLEM";
const std::string generic_prefix = "coevo_" + placeholder + "_";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string after(const std::string& text, const std::string& mark) {
    return text.substr(text.find(mark) + mark.size());
}

std::string bytes_of(jit::Compiled compiled) {
    if (const auto* rejection = std::get_if<Rejection>(&compiled))
        throw InputError(rejection->message);
    return std::move(std::get<jit::Object>(compiled).bytes);
}

class Kit {
public:
    Kit(const engine::Pair& pair, const std::string& cpu, const StopToken& stop)
        : spec_(pair.problem->spec()),
          team_(pair.team),
          cpu_(cpu),
          kind_(from_user() ? "user" : spec_.name),
          compiler_({resource_dir(), cache_dir()}, stop) {
        if (!fs::exists(archive()))
            throw OutsideError(archive().string() + " is missing; reinstall coevo-jit");
    }

    FolderContent build(const fs::path& scratch) {
        const std::string header = generic_header();
        files_[library_name(spec_)] = link_library(header, scratch);
        files_["coevo_" + spec_.name + ".h"] = named(header);
        add_templates();
        add_sources();
        add_operators();
        return std::move(files_);
    }

private:
    bool from_user() const { return !spec_.driver_source.empty(); }
    fs::path archive() const { return kits_ / (kind_ + ".a"); }

    std::string named(const std::string& text) const {
        return replaced(text, placeholder, spec_.name);
    }

    std::string generic_header() const {
        const std::string common = read_file(kits_ / "common/sources/export/runtime/interface.h");
        const fs::path arrays = kits_ / kind_ / "sources/export/runtime" / kind_ / "arrays.h";
        return fs::exists(arrays) ? common + after(read_file(arrays), "\n") : common;
    }

    /// Each function that the header declares, and the archive's name for it.
    std::map<std::string, std::string> exports(const std::string& header) const {
        std::map<std::string, std::string> names;
        for (const char* shared : {"coevo_last_error", "coevo_error_text"}) names[shared] = shared;
        for (std::size_t at = 0; (at = header.find(generic_prefix, at)) != std::string::npos;
             ++at) {
            const std::size_t end = header.find_first_of("(* ;\n", at);
            const std::string name = header.substr(at, end - at);
            if (header[end] == '(') names[named(name)] = name;
        }
        return names;
    }

    std::string compile_unit(const std::string& symbol, const std::string& source, bool metered) {
        files_["sources/units/" + symbol + ".cpp"] = source;
        const jit::Unit unit{symbol + ".cpp", source, spec_.header.parent_path(), {symbol}};
        return bytes_of(compiler_.compile_unit(unit, {.metered = metered, .cpu = cpu_}));
    }

    /// Everything that keeps state in globals is a library of its own inside the exported one,
    /// which loads a private copy of it for each search.
    std::string link_library(const std::string& header, const fs::path& scratch) {
        jit::SharedLibrary search{"libcoevo_search.so", {}, archive()};
        search.exports["coevo_search"] = "coevo_search";
        jit::SharedLibrary library{library_name(spec_), {}, archive(), {}, exports(header)};
        // Validation has refused operators that read run-time values. Allowing them here asks for
        // the very objects that the pair was tried out with, which the cache then has.
        for (int component = 0; component < std::ssize(team_); ++component)
            search.objects.push_back(bytes_of(
                compiler_.compile_operator(spec_, component, team_[component],
                                           {.cpu = cpu_, .values = true, .patient = true})));
        if (from_user()) {
            search.objects.push_back(compile_unit("coevo_trajectory", spec_.driver_source, true));
            library.objects.push_back(
                compile_unit("coevo_user_judge", user::judge_source(spec_), false));
        }
        // With a C++ library of its own, what that allocates comes from the search's heap too.
        search.objects.push_back(read_file(kits_ / "allocation.a"));
        jit::Toolchain self_contained = jit::toolchain();
        self_contained.static_cxx_runtime = true;
        library.embedded["search"] = jit::link_shared_library(search, scratch, self_contained);
        return jit::link_shared_library(library, scratch);
    }

    void add_templates() {
        const auto filled = [&](const std::string& name) {
            std::string text = named(read_file(resource_dir() / "export-templates" / name));
            text = replaced(text, "@VERSION@", COEVO_VERSION);
            text = replaced(text, "@INSTANCE@", example_name(spec_));
            return replaced(text, "@TITLE@", spec_.title);
        };
        files_["README.md"] = filled("README.md");
        files_["example.c"] = filled("example.c");
        files_["CMakeLists.txt"] = filled("project.cmake");
        std::string& wrapper = files_["coevo_" + spec_.name + ".py"] = filled("wrapper.py");
        const fs::path arrays = kits_ / (kind_ + ".py");
        if (fs::exists(arrays)) wrapper += "\n\n" + after(read_file(arrays), "\n\n\n");
    }

    void add_folder(const fs::path& folder, const fs::path& under) {
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
            if (!entry.is_regular_file()) continue;
            const std::string name = under / entry.path().lexically_relative(folder);
            const std::string bytes = read_file(entry.path());
            files_[name] = name.starts_with("sources/export/runtime/") ? named(bytes) : bytes;
        }
    }

    void add_sources() {
        add_folder(kits_ / "common/sources", "sources");
        add_folder(kits_ / kind_ / "sources", "sources");
        add_folder(resource_dir() / "include", "sources/env/include");
        if (from_user()) add_folder(spec_.header.parent_path(), "sources/problem");
        files_["sources/operator_support.hpp"] =
            read_file(resource_dir() / "jit/operator_support.hpp");
        files_["sources/search.map"] = "{ global: coevo_search; local: *; };\n";
        files_["sources/exports.map"] =
            named("{ global: " + generic_prefix +
                  "*; coevo_last_error; coevo_error_text; local: *; };\n");
    }

    void add_operators() {
        const std::string name = spec_.header.filename();
        const std::string header = (from_user() ? "../problem/" : "../env/include/coevo/") + name;
        for (const char* folder : {"sources/units/included/", "sources/units/included/coevo/"})
            files_[folder + name] =
                "// Already included, so an operator's own #include ends here.\n";
        for (int component = 0; component < std::ssize(team_); ++component) {
            files_["operators/" + spec_.components[component].name + ".cpp"] = team_[component];
            files_["sources/units/" + jit::operator_symbol(component) + ".cpp"] =
                compiler_.standalone_source(spec_, component, team_[component], header);
        }
    }

    const ProblemSpec& spec_;
    const Team& team_;
    const std::string cpu_;
    const std::string kind_;
    const fs::path kits_ = resource_dir() / "export";
    jit::Compiler compiler_;
    FolderContent files_;
};

}  // namespace

std::string library_name(const ProblemSpec& spec) {
    return "libcoevo_" + spec.name + ".so";
}

std::string example_name(const ProblemSpec& spec) {
    return "instance" + spec.extension;
}

FolderContent build_kit(const engine::Pair& pair, const std::string& cpu, const fs::path& scratch,
                        const StopToken& stop) {
    return Kit(pair, cpu, stop).build(scratch);
}

}  // namespace coevo::exporting

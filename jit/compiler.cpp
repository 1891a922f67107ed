#include "jit/compiler.hpp"

#include <fmt/format.h>

#include <map>

#include "base/codec.hpp"
#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "jit/cache.hpp"
#include "jit/header_names.hpp"
#include "jit/job.hpp"
#include "jit/prebuilt.hpp"

namespace coevo::jit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_operator_bytes = 1 << 20;

/// What every operator of a problem sees before its own first line.
std::string prelude(const ProblemSpec& spec, const std::string& support, const fs::path& header) {
    std::string text = fmt::format("#include <{}>\n#include \"{}\"\n", support, header.string());
    if (!spec.scope.empty()) text += fmt::format("using namespace {};\n", spec.scope);
    // Inside the scope, the problem's type names hide the C library's.
    text += spec.scope.empty() ? "inline namespace coevo_scope {\n"
                               : "namespace " + spec.scope + " {\n";
    for (std::size_t index = 0; index < spec.components.size(); ++index) {
        const Component& component = spec.components[index];
        text += fmt::format("using coevo_signature_{} = auto({}) -> {};\n", index,
                            component.parameters, component.result);
    }
    text += "}\n";
    for (std::size_t index = 0; index < spec.components.size(); ++index)
        text += fmt::format("using coevo_expected_{0} = {1}::coevo_signature_{0};\n", index,
                            spec.scope);
    return text;
}

std::string cache_key(const Job& job) {
    const bool precompiled = job.kind == Job::Kind::precompiled_header;
    std::string text = fmt::format("{} {} {} {} {}", static_cast<int>(job.kind), job.component,
                                   job.options.checked, job.options.no_tools, job.options.metered);
    if (!precompiled) {
        const Target target = resolve_target(job.options.cpu);
        codec::put(text, target.cpu + target.features);
        codec::put(text, job.options.line_tables, job.options.values, job.options.profile);
    }
    for (const std::string& field :
         {toolchain_identity(), job.file_name, job.source, job.prelude, job.function})
        codec::put(text, field);
    for (const fs::path& folder : job.folders) codec::put(text, folder.string());
    for (const std::string& symbol : job.symbols) codec::put(text, symbol);
    return digest(text) + (precompiled ? ".pch" : ".object");
}

JobResult run_or_throw(const Job& job, const StopToken& stop) {
    const bool hurried = job.kind == Job::Kind::operator_object && !job.options.patient;
    JobResult result = run_in_child([&] { return run_job(job); }, hurried ? 10 : 120, stop);
    if (result.stage == "toolchain") throw OutsideError(result.payload);
    if (result.stage != "crash") return result;
    // One message for every limit: which is reached first depends on the machine.
    return {.stage = "compile",
            .payload =
                job.file_name +
                ": the compiler ran out of time or memory, or crashed; avoid deep templates, "
                "huge macros, huge arrays with initial values and heavy compile-time computation",
            .repeatable = result.repeatable};
}

}  // namespace

struct Compiler::State {
    fs::path resources;
    Cache cache;
    StopToken stop;
    /// Precompiled headers that the cache would not keep.
    std::map<std::string, CacheEntry> unstored_headers;

    std::vector<fs::path> folders(const fs::path& own) const {
        const fs::path support = resources / "jit";
        if (!fs::exists(support / "stand_ins.hpp"))
            throw OutsideError(support.string() + " lacks the compiler's headers; reinstall");
        std::vector<fs::path> all{header_name(resources / "include"), header_name(support)};
        if (!own.empty()) all.push_back(header_name(own));
        return all;
    }

    Job operator_job(const ProblemSpec& spec, int component, const std::string& source) const {
        const Component& part = spec.components.at(static_cast<std::size_t>(component));
        Job job;
        job.kind = Job::Kind::operator_object;
        job.file_name = part.name + ".cpp";
        job.source = source.starts_with("\xEF\xBB\xBF") ? source.substr(3) : source;
        job.header = header_name(spec.header);
        job.folders = folders(job.header.parent_path());
        job.symbols = {operator_symbol(component)};
        job.tag = "_" + std::to_string(component);
        job.prelude = prelude(spec, "operator_prelude.hpp", job.header);
        job.component = component;
        job.function = part.function;
        job.declaration = fmt::format("{} {}({})", part.result, part.function, part.parameters);
        return job;
    }

    std::optional<CacheEntry> find(Job job) const {
        if (std::optional<CacheEntry> entry = cache.load(cache_key(job))) return entry;
        job.options.cpu = prebuilt_cpu(job.options.cpu);
        return cache.load_prebuilt(cache_key(job));
    }

    CacheEntry precompiled_header(const Job& user) {
        Job job;
        job.kind = Job::Kind::precompiled_header;
        job.file_name = "prelude.hpp";
        job.source = user.prelude;
        job.options = {.checked = user.options.checked, .no_tools = user.options.no_tools};
        job.folders = user.folders;
        const std::string key = cache_key(job);
        if (unstored_headers.contains(key)) return unstored_headers.at(key);

        std::optional<CacheEntry> entry = find(job);
        if (entry) return *entry;
        cache.exclusively(stop, [&] {
            if ((entry = cache.load(key))) return;
            JobResult result = run_or_throw(job, stop);
            if (!result.stage.empty())
                throw InputError("the problem's header does not compile:\n" + result.payload);
            const auto bytes = std::make_shared<std::string>(std::move(result.payload));
            const CacheEntry built{*bytes, bytes, "", result.files_read};
            cache.store(key, built);
            if (!(entry = cache.load(key))) entry = unstored_headers[key] = built;
        });
        return *entry;
    }

    Compiled compile(Job job) {
        Stopwatch compiling;
        if (const std::optional<CacheEntry> hit = find(job))
            return Object{std::string(hit->payload), hit->fingerprint, true,
                          1000 * compiling.seconds()};

        CacheEntry header;
        if (job.kind == Job::Kind::operator_object) {
            header = precompiled_header(job);
            job.precompiled_header = header.payload;
            compiling = {};
        }
        JobResult result = run_or_throw(job, stop);
        if (!result.stage.empty())
            return Rejection{result.stage, result.payload, result.repeatable};
        std::vector<std::string> inputs = result.files_read;
        inputs.insert(inputs.end(), header.inputs.begin(), header.inputs.end());
        if (result.cacheable)
            cache.store(cache_key(job), {result.payload, nullptr, result.fingerprint, inputs});
        return Object{std::move(result.payload), result.fingerprint, false,
                      1000 * compiling.seconds()};
    }
};

Compiler::Compiler(Folders folders, StopToken stop)
    : state_(new State{folders.resources,
                       Cache(folders.cache / "jit", folders.cache_limit,
                             prebuilt_dir(folders.resources) / "jit"),
                       std::move(stop),
                       {}}) {}

Compiler::~Compiler() = default;

Compiled Compiler::compile_operator(const ProblemSpec& spec, int component,
                                    const std::string& source, const Options& options) {
    Job job = state_->operator_job(spec, component, source);
    if (source.size() > max_operator_bytes)
        return Rejection{"compile", job.file_name + ": an operator may be at most 1 MiB long"};
    job.options = options;
    return state_->compile(std::move(job));
}

std::string Compiler::standalone_source(const ProblemSpec& spec, int component,
                                        const std::string& source, const fs::path& header) {
    Job job = state_->operator_job(spec, component, source);
    job.standalone = true;
    job.options.patient = true;
    const CacheEntry precompiled = state_->precompiled_header(job);
    job.precompiled_header = precompiled.payload;
    const JobResult result = run_or_throw(job, state_->stop);
    if (!result.stage.empty()) throw InputError(result.payload);
    return prelude(spec, "operator_support.hpp", header) + result.payload;
}

Compiled Compiler::compile_unit(const Unit& unit, const Options& options) {
    Job job;
    job.file_name = unit.name;
    job.source = unit.source;
    job.options = options;
    job.folders = state_->folders(unit.folder);
    job.symbols = unit.symbols;
    if (!unit.symbols.empty()) job.tag = "_" + unit.symbols.front();
    return state_->compile(std::move(job));
}

}  // namespace coevo::jit

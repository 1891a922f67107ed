#include <fmt/format.h>
#include <unistd.h>

#include "base/cpus.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/machine_failure.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "core/settings.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/worker_process.hpp"
#include "env/problems.hpp"
#include "llm/writers.hpp"
#include "sandbox/requirements.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::vector<std::string> writers;
    std::string base_url;
    std::string config;
    bool json = false;
};

/// Runs checks one after another, whatever the earlier ones found.
class Examination {
public:
    Examination(bool json, StopToken stop) : json_(json), stop_(std::move(stop)) {}

    /// `check` says what it found, or throws. Returns whether it passed.
    bool add(const std::string& name, const std::function<std::string()>& check) {
        try {
            report(name, check(), 0);
        } catch (const Interrupted&) {
            throw;
        } catch (const InputError& error) {
            report(name, error.what(), 2);
        } catch (const std::exception& error) {
            report(name, explain(error), 3);
        }
        stop_.throw_if_requested();
        return checks_.back()["ok"];
    }

    int finish() const {
        if (json_) print_json({{"ok", code_ == 0}, {"checks", checks_}});
        return code_;
    }

private:
    void report(const std::string& name, const std::string& message, int code) {
        code_ = std::max(code_, code);
        checks_.push_back({{"name", name}, {"ok", code == 0}, {"message", message}});
        if (!json_) say(fmt::format("{:7}{:10}{}", code == 0 ? "ok" : "FAILED", name, message));
    }

    bool json_;
    StopToken stop_;
    int code_ = 0;
    Json checks_ = Json::array();
};

std::string check_cache() {
    const std::filesystem::path trial = cache_dir() / fmt::format("doctor-{}", getpid());
    try {
        write_file(trial, "trial");
    } catch (const OutsideError& error) {
        throw OutsideError(
            fmt::format("{}; every command will compile afresh until "
                        "XDG_CACHE_HOME names a writable folder",
                        error.what()));
    }
    std::filesystem::remove(trial);
    return cache_dir();
}

std::string check_sandbox(const StopToken& stop) {
    std::string lacks;
    for (const sandbox::Lack& lack : sandbox::unmet_requirements())
        lacks += fmt::format("\n{:17}{} ({}): {}", "", lack.facility, lack.cause, lack.remedy);
    if (!lacks.empty())
        throw OutsideError("operators never run unconfined, and this machine lacks:" + lacks);
    const engine::RunReply reply =
        engine::WorkerProcess("/proc/self/exe").run(engine::Kind::probe, "", stop);
    if (reply.ending != sandbox::Ending::forbidden_call)
        throw OutsideError("seccomp did not stop a system call outside the allow-list");
    return "a confined child was stopped at a system call outside the allow-list";
}

std::string check_cpus() {
    std::string text = fmt::format("--jobs is {} by default: the affinity allows {}", usable_cpus(),
                                   cpus_in_affinity().value_or(1));
    if (const auto quota = cpu_quota())
        text += fmt::format(", and the cgroup's quota {:g}", *quota);
    return text;
}

/// A comment of its own keeps the cache from answering in the compiler's place.
std::string check_compiler(const StopToken& stop) {
    const ProblemPtr& problem = builtin_problems().at(0);
    const std::string source =
        fmt::format("{}\n// {}\n", problem->spec().components.at(0).seeds.at(0).source,
                    std::chrono::system_clock::now().time_since_epoch().count());
    const Verdict verdict = engine::LocalEvaluator(problem, 1).compile(0, source, stop);
    if (const auto* rejection = std::get_if<Rejection>(&verdict))
        throw OutsideError("a seed operator does not compile:\n" + rejection->message);
    return fmt::format("Clang compiled a seed operator in {:.0f} ms",
                       std::get<ValidOperator>(verdict).compile_ms);
}

std::string check_search(const ProblemPtr& problem, const StopToken& stop) {
    const ProblemSpec& spec = problem->spec();
    TrajectoryTask task{
        .instance = problem->generate({.size = 30}), .budget = {.work = 5'000'000}, .stop = stop};
    for (const Component& component : spec.components)
        task.team.push_back(component.seeds.at(0).source);
    const TrajectoryResult result = engine::LocalEvaluator(problem, 1).run(task);
    if (result.fault) throw OutsideError("the seed pair failed: " + result.fault->message);
    return "the seed pair solved a generated instance in the sandbox";
}

std::string check_writer(const Arguments& arguments, const std::string& spec,
                         const StopToken& stop) {
    Settings settings;
    if (!arguments.config.empty())
        read_settings(settings, read_file(arguments.config), arguments.config);
    if (!arguments.base_url.empty()) settings.model.base_url = arguments.base_url;
    return llm::probe_writer(spec, settings.model, terminal_log(), stop);
}

int examine(const Arguments& arguments, const StopToken& stop) {
    Examination examination(arguments.json, stop);
    examination.add("files", [] { return resource_dir().string(); });
    examination.add("cache", check_cache);
    examination.add("cpus", check_cpus);
    const bool confines = examination.add("sandbox", [&] { return check_sandbox(stop); });
    if (confines) {
        examination.add("compiler", [&] { return check_compiler(stop); });
        for (const ProblemPtr& problem : builtin_problems())
            examination.add(problem->spec().name, [&] { return check_search(problem, stop); });
    }
    for (const std::string& spec : arguments.writers)
        examination.add("model", [&] { return check_writer(arguments, spec, stop); });
    return examination.finish();
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {
        "doctor",
        "Check the compiler, the sandbox and, if named, a model",
        "coevo-jit doctor --llm openai:MODEL --base-url http://localhost:8000/v1",
        {{"--llm", &arguments->writers, "SPEC", "Make one small request to this writer"},
         {"--base-url", &arguments->base_url, "URL", "Where the model is served"},
         {"--config", &arguments->config, "FILE.toml", "Take the model settings from this file"},
         {"--json", &arguments->json, "", "Print one JSON object"}},
        [arguments](const StopToken& stop) { return examine(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli

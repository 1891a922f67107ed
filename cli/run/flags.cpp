#include "cli/run/flags.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/terminal.hpp"
#include "cluster/launch.hpp"

namespace coevo::cli {

std::vector<Option> RunFlags::options(std::vector<Option> own) {
    own.insert(
        own.end(),
        {{"--generations", &generations, "N", "Generations in all"},
         {"--llm", &llm, "SPEC",
          "Who writes operators: composer (the default), openai:MODEL, anthropic:MODEL, "
          "command:PROGRAM, files:DIR, replay:RUN and others; several form an ensemble"},
         {"--base-url", &base_url, "URL", "The address of a compatible server"},
         {"--max-cost", &max_cost, "MONEY", "Stop before the run costs more; needs model.prices"},
         {"--max-tokens", &max_tokens, "N", "Stop before the run takes more tokens"},
         {"--max-time", &max_time, "SECONDS", "Stop evolving before this command takes longer"},
         {"--stagnation", &stagnation, "N", "Stop after N generations without a new best pair"},
         {"--independent", &independent, "",
          "Under srun or mpirun, task N makes a run of its own in DIR/task-N, with the seed plus "
          "N"}});
    return basic_options(std::move(own));
}

std::vector<Option> RunFlags::basic_options(std::vector<Option> own) {
    own.insert(own.end(),
               {{"--config", &config, "FILE.toml", "Read settings, such as a run's config.toml"},
                {"--set", &assignments, "NAME=VALUE", "Change one setting"},
                {"--jobs", &jobs, "N", "Operators to compile or run at once; by default one a CPU"},
                {"--json", &json, "", "Print one JSON object"}});
    return own;
}

void RunFlags::apply(Settings& settings) const {
    if (!config.empty()) read_settings(settings, read_file(config), config);
    for (const std::string& assignment : assignments) assign_setting(settings, assignment);
    const auto assign = [&](const char* name, const auto& value) {
        if (value) assign_setting(settings, fmt::format("{}={}", name, *value));
    };
    assign("generations", generations);
    assign("max_cost", max_cost);
    assign("max_tokens", max_tokens);
    assign("max_time", max_time);
    assign("stagnation", stagnation);
    if (!llm.empty()) settings.llm = llm;
    if (!base_url.empty()) settings.model.base_url = base_url;
}

int RunFlags::job_count() const {
    if (jobs && (*jobs < 1 || *jobs > 4096)) throw InputError("--jobs must be from 1 to 4096");
    return jobs.value_or(0);
}

std::string RunFlags::own_folder(const std::string& folder) const {
    if (!independent) return folder;
    return std::filesystem::path(folder) / fmt::format("task-{}", cluster::current_launch().task);
}

void RunFlags::warn_of_binding() const {
    const cluster::Launch launch = cluster::current_launch();
    if (launch.task != 0) return;
    if (const auto warning = cluster::binding_warning(launch, job_count())) warn(*warning);
}

void make_paths_absolute(Settings& settings) {
    const auto settle = [](std::string& path) {
        if (!path.empty()) path = std::filesystem::absolute(path).lexically_normal();
    };
    for (auto* files :
         {&settings.instances.train, &settings.instances.validation, &settings.instances.test})
        std::ranges::for_each(*files, settle);
    if (settings.pair != "seed" && settings.pair != "shipped") settle(settings.pair);
    settle(settings.model.ca_file);
    settle(settings.model.prompt_dir);
    for (std::string& spec : settings.llm)
        for (const std::string prefix : {"files:", "replay:"}) {
            if (!spec.starts_with(prefix)) continue;
            std::string path = spec.substr(prefix.size());
            settle(path);
            spec = prefix + path;
        }
}

}  // namespace coevo::cli

#include "export/manifest.hpp"

#include "base/files.hpp"
#include "base/json.hpp"
#include "core/run_record.hpp"
#include "export/kit.hpp"
#include "jit/job.hpp"

namespace coevo::exporting {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = "manifest.json";
constexpr const char* format_name = "coevo-jit export 1";

/// An empty object unless the file holds one.
Json read_object(const fs::path& file) {
    std::error_code unreadable;
    if (!fs::is_regular_file(file, unreadable)) return Json::object();
    const Json parsed = Json::parse(read_file(file), nullptr, false);
    return parsed.is_object() ? parsed : Json::object();
}

void describe_run(Json& manifest, const fs::path& folder, const engine::Pair& pair) {
    const RunRecord run(folder);
    const auto last = run.last_generation();
    if (!last) return;
    manifest["run"] = {{"name", fs::canonical(folder).filename().string()},
                       {"generations", last->generation},
                       {"seed", run.settings().seed},
                       {"status", run.info().status},
                       {"language_model_used", run.info().used_model}};
    std::string writers;
    for (const std::string& name : run.info().writers)
        writers += (writers.empty() ? "" : ", ") + name;
    manifest["writer"] = writers;

    const TeamIds ids = pair.operators.empty() ? run.best_team() : pair.operators;
    for (std::size_t index = 0; index < pair.team.size(); ++index) {
        const auto member = run.find_operator(ids.at(index));
        if (!member || !pair.team[index].ends_with(member->source)) {
            manifest["run"]["edited_since"] = true;  // So the run's scores are not this pair's.
            return;
        }
        Json& entry = manifest["operators"][index];
        entry["writer"] = member->writer.empty() ? "seed" : member->writer;
        entry["tuned"] = member->action == tuned_action || !member->written.empty();
        entry["generation"] = member->born;
        entry["idea"] = member->idea;
    }
    if (ids == last->best)
        manifest["scores"]["validation"] = {{"seed_pair", last->seed_objective},
                                            {"best_pair", last->best_objective}};
    if (const auto test = run.test(); test && ids == test->best_team)
        manifest["scores"]["test"] = {{"seed_pair", test->seed_mean},
                                      {"best_pair", test->best_mean}};
}

void describe_origin(Json& manifest, const engine::Pair& pair) {
    if (!pair.operators.empty()) return describe_run(manifest, pair.run, pair);
    if (pair.sources.empty()) {
        manifest["writer"] = "seed";
        return;
    }
    const fs::path real = fs::canonical(pair.sources);
    const fs::path run = real.filename() == "best" ? real.parent_path() : pair.run;
    if (!run.empty() && holds_run(run)) return describe_run(manifest, run, pair);
    const Json origin = read_object(pair.sources / "origin.json");
    for (const char* key : {"run", "writer", "scores"})
        if (origin.contains(key)) manifest[key] = origin[key];
}

}  // namespace

void add_manifest(FolderContent& content, const engine::Pair& pair, const std::string& cpu,
                  const TrajectoryTask& task, double objective) {
    const ProblemSpec& spec = pair.problem->spec();
    Json manifest{{"format", format_name},
                  {"version", COEVO_VERSION},
                  {"problem", spec.name},
                  {"maximise", spec.maximise},
                  {"library", library_name(spec)},
                  {"cpu", cpu},
                  {"cpu_model", jit::resolve_target(cpu).cpu},
                  {"sandbox", false},
                  {"pair", pair.name},
                  {"run", Json()},
                  {"writer", Json()},
                  {"scores", Json()},
                  {"check",
                   {{"instance", example_name(spec)},
                    {"seed", task.seed},
                    {"work", task.budget.work},
                    {"objective", objective}}}};
    for (const Component& component : spec.components)
        manifest["operators"].push_back({{"file", "operators/" + component.name + ".cpp"}});
    describe_origin(manifest, pair);
    std::string& text = content[manifest_name];
    for (const auto& file : content) manifest["files"].push_back(file.first);
    text = manifest.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::set<std::string> exported_files(const fs::path& folder) {
    Json manifest = read_object(folder / manifest_name);
    std::set<std::string> files;
    if (manifest["format"] != format_name) return files;
    for (const Json& file : manifest["files"])
        if (file.is_string()) files.insert(file.get<std::string>());
    return files;
}

}  // namespace coevo::exporting

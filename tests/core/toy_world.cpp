#include "tests/core/toy_world.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "base/files.hpp"
#include "core/instance_sets.hpp"
#include "core/seeds.hpp"

namespace coevo::test {
namespace {

// These tests commit thousands of generations, which on a disk is mostly waiting for fsync.
[[maybe_unused]] const bool in_memory =
    access("/dev/shm", W_OK) == 0 && setenv("TMPDIR", "/dev/shm", 1) == 0;

double gaussian(std::uint64_t seed) {
    std::mt19937_64 engine(seed);
    return std::normal_distribution()(engine);
}

bool says(const std::string& source, const char* word) {
    return source.find(word) != std::string::npos;
}

class ToyInstance : public Instance {
public:
    explicit ToyInstance(std::string_view text) : text_(text) {}

    const std::string& name() const override { return text_; }
    int size() const override { return 10; }
    std::string text() const override { return text_; }
    std::string encode() const override { return text_; }
    Score score(std::string_view solution) const override {
        return {true, std::stod(std::string(solution))};
    }
    double reward_scale(std::string_view) const override { return 100; }
    Solution read_solution(std::string_view bytes, const std::string&) const override {
        return Solution(bytes);
    }
    std::string write_solution(std::string_view solution) const override {
        return std::string(solution);
    }
    std::string plot(std::string_view) const override { return ""; }

private:
    std::string text_;
};

}  // namespace

double quality(const std::string& source) {
    return says(source, "return") ? 0 : std::stod(source);  // What is left out gains nothing.
}

double quality(const Team& team) {
    double sum = 0;
    for (const std::string& source : team) sum += quality(source);
    return sum;
}

ToyProblem::ToyProblem(int components, bool maximise, const std::vector<std::string>& seeds)
    : spec_{.name = "toy", .maximise = maximise, .training_sizes = {10}, .work_per_size = 1000} {
    for (int index = 0; index < components; ++index) {
        Component& component = spec_.components.emplace_back();
        component.name = std::string(1, static_cast<char>('a' + index));
        for (const std::string& seed : seeds) component.seeds.push_back({seed, seed});
    }
}

InstancePtr ToyProblem::read(std::string_view bytes, const std::string&) const {
    return std::make_shared<ToyInstance>(bytes);
}

InstancePtr ToyProblem::generate(const GenerateRequest& request) const {
    return read(fmt::format("toy-{}-{}", request.seed, request.index), "");
}

Verdict ToyEvaluator::validate(const Candidate& candidate) {
    const std::string& source = candidate.source;
    if (says(source, "slow")) return Rejection{"run", "it took too long", false};
    if (says(source, "broken")) return Rejection{"compile", "it is broken"};
    return ValidOperator{source};
}

TrajectoryResult ToyEvaluator::run(const TrajectoryTask& task) {
    if (on_run) {
        const std::lock_guard lock(mutex_);
        on_run(task);
    }
    TrajectoryResult result;
    double gain = 0;
    if (!task.team.empty()) {
        Team team = task.team;
        for (std::size_t at = 0; at < task.values.size(); ++at)
            if (!task.values[at].empty()) team[at] = fmt::format("{}", task.values[at][0]);
        const std::string code = fmt::format("{}", fmt::join(team, "+"));
        const std::uint64_t luck = task.seed ^ std::hash<std::string>()(code);
        gain = 100 + quality(team) + case_noise * gaussian(task.seed) +
               (luck % 8 == 0 ? noise + rare_noise : noise) * gaussian(luck);
    }
    for (int component = 0; component < std::ssize(task.team); ++component) {
        const std::string& source = task.team[component];
        if (says(source, "crashes") || (says(source, "fragile") && breaks(task)))
            result.fault = Fault{component, "it crashed"};
        result.counters.operators[component].calls = task.budget.work >= least_work ? 1 : 0;
    }
    result.objective = 1000 + (maximise ? gain : -gain);
    result.solution = fmt::format("{}", *result.objective);
    return result;
}

TeamProfile ToyEvaluator::profile(const TrajectoryTask& task) {
    TeamProfile profile{.gains = GainTimes{0.1, 0.2, 0.3}};
    for (const std::string& source : task.team) profile.operators.push_back({{source, 1}});
    return profile;
}

Variant ToyFamily::make(Chooser& chooser) const {
    double total = 0;
    for (const std::string site : {"first", "second", "third", "fourth"}) {
        total +=
            chooser.choose(Choice{site, site, {"poor", "fair", "good"}, {2, 2, 1}}) * 0.5 * weight;
        const double x = chooser.choose(Constant{site + " constant", 0, 1});
        total += weight * (1 - 4 * (x - 0.85) * (x - 0.85));
    }
    const std::string source = fmt::format("{} derived", total);
    return {source, "an idea", *open(source)};
}

std::optional<Code> ToyFamily::open(std::string_view source) const {
    if (!source.ends_with(" derived")) return std::nullopt;
    return Code{"shared", {quality(std::string(source))}};
}

Reply ToyWriter::ask(const WriteRequest& request) {
    const std::string scripted = script ? script(request) : "";
    Reply reply{.prompt = fmt::format("prompt {}", request.id),
                .usage = {.input_tokens = 90, .output_tokens = 10, .cost = 0.01}};
    for (std::size_t at = 0; at < request.components.size(); ++at) {
        const double base = at < request.parents.size() ? quality(request.parents[at].source) : 0;
        const double changed = base + drift + gaussian(request.seed + at);
        reply.text += (scripted.empty() ? fmt::format("{}", changed) : scripted) + "\n";
    }
    const std::lock_guard lock(mutex_);
    if (keep_requests) requests_.push_back(request);
    return reply;
}

std::variant<Draft, Rejection> ToyWriter::interpret(const WriteRequest& request,
                                                    const Reply& reply) const {
    if (says(reply.text, "declined")) return Rejection{refused_stage, "declined"};
    if (says(reply.text, "prose")) return Rejection{"extract", "no code"};
    Draft draft{.idea = "an idea", .lesson = fmt::format("lesson {}", request.id)};
    if (request.contrast)
        draft.lessons = {fmt::format("first of {}", request.id), "second", "third"};
    std::istringstream lines(reply.text);
    for (std::string line; std::getline(lines, line);) draft.sources.push_back(line);
    return draft;
}

std::vector<WriteRequest> ToyWriter::requests() const {
    const std::lock_guard lock(mutex_);
    std::vector<WriteRequest> sorted = requests_;
    std::ranges::sort(sorted, {}, &WriteRequest::id);
    return sorted;
}

ToyRun::ToyRun() {
    settings.generations = 6;
    settings.selection.scheme = "race";
}

void ToyRun::go(const std::function<void(const GenerationRecord&)>& on_generation) {
    stop = StopSource();
    const ToyProblem problem(components, evaluator.maximise, seeds);
    resolve_defaults(settings, problem.spec());
    std::optional<RunStore> store;
    if (holds_run(folder.path())) {
        store.emplace(folder.path());
        store->update(store->info(), settings);
    } else {
        NewRun run{.info = {.problem = "toy", .maximise = evaluator.maximise},
                   .settings = settings,
                   .instances = choose_sets(problem, settings, {}).sets,
                   .seeds = gather_seeds(problem.spec(), {}, true, evaluator)};
        for (const Component& component : problem.spec().components)
            run.info.components.push_back(component.name);
        for (const Writer* each : writers) {
            run.info.writers.push_back(each->name());
            run.info.writer_is_model.push_back(each->is_model());
            run.info.used_model = run.info.used_model || each->is_model();
        }
        store.emplace(folder.path(), run);
    }
    Evolution(*store, problem, evaluator, writers, grammars, stop.token()).run(on_generation);
}

std::string ToyRun::history() const {
    return read_file(folder / "history.csv");
}

Team ToyRun::best() const {
    const RunRecord run = record();
    Team team;
    for (const std::string& name : run.info().components)
        team.push_back(read_file(folder / ("best/" + name + ".cpp")));
    return team;
}

}  // namespace coevo::test

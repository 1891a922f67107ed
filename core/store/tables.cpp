#include "core/store/tables.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "core/run_record.hpp"
#include "core/store/migrations.hpp"
#include "core/store/stored_settings.hpp"

namespace coevo {
namespace {

constexpr std::int64_t application_id = 0x436f4576;  // "CoEv"

template <class Record>
void create_table(Database& database) {
    Record record;
    const Table table = table_of(record);
    std::string columns;
    for (const Column& column : table.columns)
        columns += fmt::format("{}{}{}", columns.empty() ? "" : ", ", column.name,
                               column.name == table.key ? " PRIMARY KEY" : "");
    database.query(fmt::format("CREATE TABLE {} ({})", table.name, columns));
}

template <class... Records>
void create_each(Database& database) {
    (create_table<Records>(database), ...);
}

}  // namespace

// clang-format off
Table table_of(RunRow& row) {
    RunInfo& info = row.info;
    return {"run", "problem", {
        {"problem", &info.problem}, {"title", &info.title}, {"maximise", &info.maximise},
        {"user_problem", &info.user_problem}, {"components", &info.components},
        {"writers", &info.writers}, {"writer_is_model", &info.writer_is_model},
        {"used_model", &info.used_model}, {"disjoint_sets", &info.disjoint_sets},
        {"repeatable", &info.repeatable}, {"status", &info.status}, {"settings", &row.settings},
        {"reference_names", &info.reference_names}, {"reference_values", &info.reference_values}}};
}

Table table_of(BuildRow& row) {
    return {"builds", "", {{"build", &row.build}, {"generation", &row.generation}}};
}

Table table_of(InstanceRow& row) {
    return {"instances", "", {
        {"role", &row.role}, {"name", &row.instance.name}, {"text", &row.instance.text}}};
}

Table table_of(SeedRow& row) {
    return {"seeds", "", {
        {"component", &row.component}, {"name", &row.seed.name}, {"source", &row.seed.source}}};
}

Table table_of(ReplyRow& row) {
    Reply& reply = row.stored.reply;
    return {"replies", "", {
        {"request", &row.request}, {"generation", &row.generation}, {"writer", &row.stored.writer},
        {"input_tokens", &reply.usage.input_tokens}, {"cached_tokens", &reply.usage.cached_tokens},
        {"output_tokens", &reply.usage.output_tokens}, {"estimated", &reply.usage.estimated},
        {"cost", &reply.usage.cost}, {"cut_off", &reply.cut_off},
        {"request_digest", &row.stored.request}, {"prompt", &reply.prompt, true},
        {"text", &reply.text, true}, {"reasoning", &reply.reasoning, true}}};
}

Table table_of(AttemptRow& row) {
    AttemptRecord& attempt = row.attempt;
    return {"attempts", "request", {
        {"request", &attempt.id}, {"generation", &attempt.generation}, {"kind", &attempt.action},
        {"writer", &attempt.writer}, {"components", &attempt.components},
        {"parents", &attempt.parents}, {"repair", &attempt.repair}, {"stage", &row.rejection.stage},
        {"message", &row.rejection.message}, {"lesson", &attempt.lesson}}};
}

Table table_of(OperatorRecord& record) {
    return {"operators", "id", {
        {"id", &record.id}, {"component", &record.component}, {"born", &record.born},
        {"pruned", &record.pruned}, {"kind", &record.action}, {"writer", &record.writer},
        {"parents", &record.parents}, {"request", &record.attempt}, {"idea", &record.idea},
        {"fingerprint", &record.fingerprint}, {"score", &record.score}, {"rank", &record.rank},
        {"beat_parents", &record.beat_parents}, {"times_parent", &record.times_parent},
        {"trajectories", &record.trajectories}, {"calls", &record.calls},
        {"accepted", &record.accepted}, {"work_share_sum", &record.work_share_sum},
        {"faults", &record.faults}, {"last_fault", &record.last_fault},
        {"credits", &record.credits}, {"credit_sum", &record.credit_sum},
        {"parent_lead", &record.parent_lead}, {"findings", &record.findings},
        {"learned", &record.learned}, {"source", &record.source, true},
        {"written", &record.written, true}}};
}

Table table_of(TeamRecord& record) {
    return {"teams", "members", {
        {"members", &record.members}, {"generation", &record.generation}, {"score", &record.score},
        {"trajectories", &record.trajectories}, {"faults", &record.faults},
        {"validated", &record.validated}, {"validation_reward", &record.validation_reward},
        {"validation_objective", &record.validation_objective},
        {"validation_faults", &record.validation_faults},
        {"validation_rewards", &record.validation_rewards}}};
}

Table table_of(GenerationRecord& record) {
    TimeSplit& time = record.time;
    return {"generations", "generation", {
        {"generation", &record.generation}, {"candidates", &record.candidates},
        {"rejected", &record.rejected}, {"trajectories", &record.trajectories},
        {"faults", &record.faults}, {"leader", &record.leader},
        {"leader_score", &record.leader_score}, {"best", &record.best},
        {"best_reward", &record.best_reward}, {"best_objective", &record.best_objective},
        {"best_since", &record.best_since}, {"seed_team", &record.seed_team},
        {"seed_reward", &record.seed_reward}, {"seed_objective", &record.seed_objective},
        {"next_request", &record.next_request}, {"wall_seconds", &time.wall},
        {"writing_seconds", &time.writing}, {"validating_seconds", &time.validating},
        {"training_seconds", &time.training}, {"validation_seconds", &time.validation},
        {"operator_seconds", &time.in_operators}, {"best_gain", &record.best_gain}}};
}

Table table_of(ObservationRow& row) {
    return {"observations", "", {
        {"team", &row.team}, {"training_case", &row.training_case},
        {"reward", &row.observation.reward}, {"credits", &row.observation.credits},
        {"fault", &row.observation.fault}}};
}

Table table_of(Experience& experience) {
    return {"experience", "", {
        {"lessons", &experience.lessons}, {"writer_orders", &experience.writer_orders},
        {"writer_improvements", &experience.writer_improvements},
        {"failed_ideas", &experience.failed_ideas}, {"last_win", &experience.last_win},
        {"contrast", &experience.contrast}, {"contrast_lead", &experience.contrast_lead}}};
}

Table table_of(BeliefRow& row) {
    return {"beliefs", "", {
        {"family", &row.family}, {"site", &row.site}, {"shift", &row.belief.shift},
        {"average", &row.belief.average}, {"steps", &row.belief.steps}}};
}

Table table_of(ContributionRow& row) {
    return {"contributions", "", {{"component", &row.component}, {"losses", &row.losses}}};
}

Table table_of(TestRow& row) {
    TestRecord& test = row.test;
    SolvedInstance& example = row.example;
    return {"test", "", {
        {"seed_team", &test.seed_team}, {"best_team", &test.best_team},
        {"seed_mean", &test.seed_mean}, {"best_mean", &test.best_mean}, {"wins", &test.wins},
        {"ties", &test.ties}, {"losses", &test.losses}, {"faults", &test.faults},
        {"fault", &test.fault}, {"gain", &test.gain}, {"trajectories", &test.trajectories},
        {"final_race", &test.final_race}, {"contributions", &test.contributions},
        {"seconds", &row.seconds}, {"wall_seconds", &row.wall},
        {"operator_seconds", &row.in_operators},
        {"example_name", &example.instance.name}, {"example_objective", &example.objective},
        {"example_solution", &example.solution, true},
        {"example_instance", &example.instance.text, true}}};
}

Table table_of(TestCase& test_case) {
    return {"test_cases", "", {
        {"instance", &test_case.instance}, {"restart", &test_case.restart},
        {"start", &test_case.start}, {"seed", &test_case.seed}, {"best", &test_case.best},
        {"seed_faulted", &test_case.seed_faulted}, {"best_faulted", &test_case.best_faulted},
        {"gain", &test_case.gain}}};
}
// clang-format on

void create_tables(Database& database) {
    database.query(fmt::format("PRAGMA application_id = {}", application_id));
    database.query(fmt::format("PRAGMA user_version = {}", run_format()));
    create_each<RunRow, BuildRow, InstanceRow, SeedRow, ReplyRow, AttemptRow, OperatorRecord,
                TeamRecord, GenerationRecord, ObservationRow, Experience, BeliefRow,
                ContributionRow, TestRow, TestCase>(database);
    database.query("CREATE INDEX replies_by_request ON replies (request)");
    database.query("CREATE INDEX operators_by_code ON operators (fingerprint, component)");
}

void require_run(const std::filesystem::path& folder) {
    if (!holds_run(folder))
        throw InputError(folder.string() + " holds no run; start one with: coevo-jit run PROBLEM");
}

std::unique_ptr<Database> open_run(const std::filesystem::path& folder, Database::Mode mode,
                                   const LockWait& wait) {
    require_run(folder);
    auto database = std::make_unique<Database>(folder / "run.db", mode, wait);
    const std::int64_t format = database->integer("PRAGMA user_version");
    if (database->integer("PRAGMA application_id") != application_id || format < 1)
        database->damaged("it was not written by coevo-jit");
    if (format > run_format())
        throw InputError(
            fmt::format("{} is a run of format {}, but this coevo-jit reads formats "
                        "up to {}; use the newer one that wrote it",
                        folder.string(), format, run_format()));
    if (format < run_format() && mode == Database::Mode::read) database->use_private_copy();
    migrate(*database);
    return database;
}

std::pair<RunInfo, Settings> read_run(Database& database) {
    std::optional<RunRow> row = select_one<RunRow>(database);
    if (!row || row->info.components.empty()) database.damaged("it names no problem");
    for (const BuildRow& build : select<BuildRow>(database))
        row->info.builds.push_back(build.build);
    if (row->info.builds.empty()) database.damaged("it names no build");
    return {row->info, read_stored_settings(row->settings)};
}

std::optional<StoredReply> read_reply(Database& database, std::int64_t request) {
    // The latest counts. Earlier ones answered another plan, and are kept because they were paid
    // for.
    auto row = select_one<ReplyRow>(database, "WHERE request = ? ORDER BY rowid DESC", {request});
    if (!row) return std::nullopt;
    return std::move(row->stored);
}

std::optional<OperatorRecord> read_operator(Database& database, OperatorId id) {
    return select_one<OperatorRecord>(database, "WHERE id = ?", {id});
}

std::vector<StoredInstance> read_instances(Database& database, Role role) {
    std::vector<StoredInstance> instances;
    for (InstanceRow& row : select<InstanceRow>(database, "WHERE role = ? ORDER BY rowid",
                                                {static_cast<std::int64_t>(role)}))
        instances.push_back(std::move(row.instance));
    if (instances.empty()) database.damaged("a set of instances is missing");
    return instances;
}

std::vector<std::vector<SeedOperator>> read_seeds(Database& database, std::size_t components) {
    std::vector<std::vector<SeedOperator>> seeds(components);
    for (SeedRow& row : select<SeedRow>(database))
        if (static_cast<std::size_t>(row.component) < components)
            seeds[row.component].push_back(std::move(row.seed));
    for (const auto& of_component : seeds)
        if (of_component.empty()) database.damaged("a component has no seed");
    return seeds;
}

}  // namespace coevo

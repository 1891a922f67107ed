#include "core/store/run_store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/files.hpp"
#include "core/store/build.hpp"
#include "core/store/tables.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

void write_new_run(const fs::path& file, const NewRun& run) {
    Database database(file, Database::Mode::create);
    Transaction transaction(database);
    create_tables(database);
    put(database, RunRow{run.info, write_settings(run.settings)});
    put(database, BuildRow{this_build(), 0});
    for (int role = 0; role < std::ssize(run.instances); ++role)
        for (const StoredInstance& instance : run.instances[role])
            put(database, InstanceRow{role, instance});
    for (int component = 0; component < std::ssize(run.seeds); ++component)
        for (const SeedOperator& seed : run.seeds[component])
            put(database, SeedRow{component, seed});
    transaction.commit();
}

}  // namespace

RunStore::RunStore(const fs::path& folder, const NewRun& run, const LockWait& wait)
    : folder_(folder) {
    refuse_used_folder(folder);
    lock_.emplace(folder);
    refuse_used_folder(folder);
    for (const char* left : {".run.db.new", ".run.db.new-journal", "run.db-journal"})
        fs::remove(folder / left);
    if (run.copy_problem) run.copy_problem(folder / "problem");
    write_new_run(folder / ".run.db.new", run);
    fs::rename(folder / ".run.db.new", folder / "run.db");
    database_ = open_run(folder, Database::Mode::write, wait);
    open();
}

RunStore::RunStore(const fs::path& folder, const LockWait& wait) : folder_(folder) {
    require_run(folder);
    // The lock comes first: an older coevo-jit may still be writing the format that it knows.
    lock_.emplace(folder);
    database_ = open_run(folder, Database::Mode::write, wait);
    open();
}

RunStore::~RunStore() = default;

void RunStore::open() {
    std::tie(info_, settings_) = read_run(*database_);
    write_file(folder_ / "config.toml", write_settings(settings_));
    const auto generations = select<GenerationRecord>(*database_, "ORDER BY generation");
    write_history(folder_, generations);
    if (const auto row = select_one<TestRow>(*database_, "", {}, false))
        return show_best(row->test.best_team);
    if (!generations.empty()) return show_best(generations.back().best);
    Team first_seeds;
    for (const auto& of_component : seeds()) first_seeds.push_back(of_component.front().source);
    write_best(folder_, info_.components, first_seeds);
}

void RunStore::show_best(const TeamIds& team) {
    if (team != shown_best_) write_best(folder_, info_.components, sources(team));
    shown_best_ = team;
}

void RunStore::update(const RunInfo& info, const Settings& settings) {
    const std::string text = write_settings(settings);
    RunInfo updated = info;
    updated.builds = info_.builds;
    updated.repeatable = info_.repeatable;
    put(*database_, RunRow{updated, text});
    info_ = updated;
    settings_ = settings;
    write_file(folder_ / "config.toml", text);
}

void RunStore::set_status(const std::string& status) {
    database_->query("UPDATE run SET status = ?", {status});
    info_.status = status;
}

std::vector<StoredInstance> RunStore::instances(Role role) const {
    return read_instances(*database_, role);
}

Seeds RunStore::seeds() const {
    return read_seeds(*database_, info_.components.size());
}

RunState RunStore::state() const {
    Database& database = *database_;
    RunState state;
    const auto last = select_one<GenerationRecord>(database, "ORDER BY generation DESC");
    if (!last) return state;
    state.record = *last;
    state.last_operator = database.integer("SELECT max(id) FROM operators");
    state.experience = select_one<Experience>(database).value_or(Experience{});
    const std::size_t components = info_.components.size();
    for (OperatorRecord& record : select<OperatorRecord>(database, "WHERE pruned IS NULL")) {
        if (static_cast<std::size_t>(record.component) >= components)
            database.damaged("an operator has no component");
        state.operators[record.id] = std::move(record);
    }
    const auto lives = [&](OperatorId id) { return state.operators.contains(id); };
    for (const TeamRecord& team : select<TeamRecord>(database))
        if (std::ranges::all_of(team.members, lives)) state.teams[team.members] = team;
    for (const ObservationRow& row : select<ObservationRow>(database))
        state.observations[row.team][row.training_case] = row.observation;
    for (BeliefRow& row : select<BeliefRow>(database))
        state.beliefs[row.family][row.site] = std::move(row.belief);
    for (ContributionRow& row : select<ContributionRow>(database))
        state.contributions[row.component] = std::move(row.losses);
    if (last->leader.size() != components || !state.teams.contains(last->leader))
        database.damaged("the leading pair is missing");
    return state;
}

OperatorRecord RunStore::stored_operator(OperatorId id) const {
    std::optional<OperatorRecord> record = read_operator(*database_, id);
    if (!record) database_->damaged("operator " + std::to_string(id) + " is missing");
    return std::move(*record);
}

std::vector<OperatorRecord> RunStore::operators_after(OperatorId id) const {
    return select<OperatorRecord>(*database_, "WHERE id > ? ORDER BY id", {id});
}

Team RunStore::sources(const TeamIds& team) const {
    if (team.size() != info_.components.size()) database_->damaged("a pair is incomplete");
    Team sources;
    for (const OperatorId id : team) sources.push_back(stored_operator(id).source);
    return sources;
}

std::vector<TeamRecord> RunStore::validated_teams() const {
    return select<TeamRecord>(*database_, "WHERE validated ORDER BY generation, members");
}

std::optional<TeamRecord> RunStore::stored_team(const TeamIds& team) const {
    return select_one<TeamRecord>(*database_, "WHERE members = ?",
                                  {fmt::format("{}", fmt::join(team, " "))});
}

std::map<int, Usage> RunStore::usage() const {
    std::map<int, Usage> usage;
    for (const ReplyRow& row : select<ReplyRow>(*database_, "", {}, false))
        add(usage[row.generation], row.stored.reply.usage);
    return usage;
}

std::optional<StoredReply> RunStore::reply(std::int64_t request) const {
    return read_reply(*database_, request);
}

void RunStore::add_reply(std::int64_t request, int generation, const StoredReply& reply) {
    put(*database_, ReplyRow{request, generation, reply});
}

bool RunStore::knows(int component, const std::string& fingerprint) const {
    return database_->integer("SELECT 1 FROM operators WHERE fingerprint = ? AND component = ?",
                              {fingerprint, std::int64_t{component}}) != 0;
}

void RunStore::sign_and_commit(Transaction& transaction, int generation, bool repeatable) {
    const bool another_build = info_.builds.back() != this_build();
    if (another_build) put(*database_, BuildRow{this_build(), generation});
    if (another_build || !repeatable) database_->query("UPDATE run SET repeatable = 0");
    transaction.commit();
    if (another_build) info_.builds.push_back(this_build());
    if (another_build || !repeatable) info_.repeatable = false;
}

void RunStore::commit(const RunState& state, const GenerationLog& log, bool repeatable) {
    Database& database = *database_;
    {
        Transaction transaction(database);
        for (const char* table :
             {"observations", "experience", "beliefs", "contributions", "test", "test_cases"})
            database.query(std::string("DELETE FROM ") + table);
        for (const AttemptRecord& attempt : log.attempts)
            put(database, AttemptRow{attempt, attempt.rejection.value_or(Rejection{})});
        for (const OperatorRecord& record : log.pruned) put(database, record);
        for (const auto& [id, record] : state.operators) put(database, record);
        for (const auto& [members, team] : state.teams) put(database, team);
        for (const auto& [team, cases] : state.observations)
            for (const auto& [number, observation] : cases)
                put(database, ObservationRow{team, number, observation});
        for (const auto& [family, beliefs] : state.beliefs)
            for (const auto& [site, belief] : beliefs)
                put(database, BeliefRow{family, site, belief});
        for (const auto& [component, losses] : state.contributions)
            put(database, ContributionRow{component, losses});
        put(database, state.experience);
        put(database, state.record);
        sign_and_commit(transaction, state.record.generation, repeatable);
    }
    show_best(state.record.best);
    extend_history(folder_, state.record);
}

bool RunStore::tested() const {
    return database_->integer("SELECT count(*) FROM test") > 0;
}

void RunStore::commit(const TestRow& test, const std::vector<OperatorRecord>& faulted,
                      bool repeatable) {
    Transaction transaction(*database_);
    put(*database_, test);
    for (const OperatorRecord& record : faulted) put(*database_, record);
    for (const TestCase& test_case : test.test.cases) put(*database_, test_case);
    const auto next = database_->integer("SELECT count(*) FROM generations");
    sign_and_commit(transaction, static_cast<int>(next), repeatable);
    show_best(test.test.best_team);
}

}  // namespace coevo

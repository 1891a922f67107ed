#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/run_state.hpp"
#include "core/settings.hpp"
#include "core/store/database.hpp"

// The format of run.db: which record goes into which table and columns. Every change needs a
// step in migrations.cpp.
namespace coevo {

struct RunRow {
    RunInfo info;
    std::string settings;  ///< TOML
};

struct BuildRow {
    std::string build;
    int generation = 0;  ///< The first that it made, or would have made after the test that it ran.
};

struct InstanceRow {
    int role = 0;
    StoredInstance instance;
};

struct SeedRow {
    int component = 0;
    SeedOperator seed;
};

struct ReplyRow {
    std::int64_t request = 0;
    int generation = 0;
    StoredReply stored;
};

struct AttemptRow {
    AttemptRecord attempt;
    Rejection rejection;  ///< Its stage is empty when the attempt gave an operator.
};

struct ObservationRow {
    TeamIds team;
    std::int64_t training_case = 0;
    Observation observation;
};

struct BeliefRow {
    std::string family;
    std::string site;
    Belief belief;
};

struct ContributionRow {
    int component = 0;
    std::vector<double> losses;
};

struct TestRow {
    TestRecord test;  ///< Its cases have their own table.
    SolvedInstance example;
    double seconds = 0;
    double wall = 0;
    double in_operators = 0;
};

struct Column {
    std::string_view name;
    std::variant<bool*, int*, std::int64_t*, double*, std::string*, std::optional<bool>*,
                 std::optional<int>*, std::optional<double>*, std::vector<bool>*, std::vector<int>*,
                 std::vector<std::int64_t>*, std::vector<double>*, std::vector<std::string>*,
                 std::optional<Interval>*, std::vector<Interval>*>
        member;
    bool bulky = false;  ///< Read only on request. These come last, so that scans skip them.
};

/// A table, with its columns bound to the members of one record.
struct Table {
    std::string_view name;
    std::string_view key;  ///< Empty for rows that are kept in the order of writing.
    std::vector<Column> columns;
};

Table table_of(RunRow& row);
Table table_of(BuildRow& row);
Table table_of(InstanceRow& row);
Table table_of(SeedRow& row);
Table table_of(ReplyRow& row);
Table table_of(AttemptRow& row);
Table table_of(OperatorRecord& record);
Table table_of(TeamRecord& record);
Table table_of(GenerationRecord& record);
Table table_of(ObservationRow& row);
Table table_of(Experience& experience);
Table table_of(BeliefRow& row);
Table table_of(ContributionRow& row);
Table table_of(TestRow& row);
Table table_of(TestCase& test_case);

void create_tables(Database& database);

/// Throws InputError unless the folder holds a run.db.
void require_run(const std::filesystem::path& folder);
/// Opens a folder's run.db in today's format: a writer migrates the file, and a reader a private
/// copy. Throws InputError when there is none, or one of a newer format.
std::unique_ptr<Database> open_run(const std::filesystem::path& folder, Database::Mode mode,
                                   const LockWait& wait);
std::pair<RunInfo, Settings> read_run(Database& database);
std::optional<StoredReply> read_reply(Database& database, std::int64_t request);
std::optional<OperatorRecord> read_operator(Database& database, OperatorId id);
std::vector<StoredInstance> read_instances(Database& database, Role role);
std::vector<std::vector<SeedOperator>> read_seeds(Database& database, std::size_t components);

void write_row(Database& database, const Table& table);
std::vector<Row> read_rows(Database& database, const Table& table, const std::string& clause,
                           const Row& parameters, bool bulky);
void fill(const Table& table, Row& row, const Database& database);

/// Adds a record, or replaces the one with its key.
template <class Record>
void put(Database& database, Record record) {
    write_row(database, table_of(record));
}

template <class Record>
std::vector<Record> select(Database& database, const std::string& clause = "ORDER BY rowid",
                           const Row& parameters = {}, bool bulky = true) {
    Record record;
    const Table table = table_of(record);
    std::vector<Record> records;
    for (Row& row : read_rows(database, table, clause, parameters, bulky)) {
        fill(table, row, database);
        records.push_back(record);
    }
    return records;
}

template <class Record>
std::optional<Record> select_one(Database& database, const std::string& clause = "",
                                 const Row& parameters = {}, bool bulky = true) {
    std::vector<Record> records = select<Record>(database, clause + " LIMIT 1", parameters, bulky);
    if (records.empty()) return std::nullopt;
    return std::move(records.front());
}

}  // namespace coevo

#include "core/store/migrations.hpp"

#include <string>
#include <vector>

namespace coevo {
namespace {

/// The statements that lead from one format to the next. They are SQL, and not made from the
/// records, because a released step must stay as it is when the records change again.
using Migration = std::vector<const char*>;

const std::vector<Migration>& migrations() {
    static const std::vector<Migration> from_format_1{
        {
            "CREATE TABLE builds (build, generation)",
            "INSERT INTO builds VALUES ('release 1', 0)",
            "ALTER TABLE replies ADD COLUMN request_digest DEFAULT ''",
            "ALTER TABLE run ADD COLUMN reference_names DEFAULT ''",
            "ALTER TABLE run ADD COLUMN reference_values DEFAULT ''",
            "ALTER TABLE operators ADD COLUMN parent_lead",
            "ALTER TABLE operators ADD COLUMN findings DEFAULT ''",
            "ALTER TABLE operators ADD COLUMN learned DEFAULT ''",
            "ALTER TABLE operators ADD COLUMN written DEFAULT ''",
            "ALTER TABLE teams ADD COLUMN validation_rewards DEFAULT ''",
            "ALTER TABLE generations ADD COLUMN best_gain",
            "ALTER TABLE experience ADD COLUMN failed_ideas DEFAULT ''",
            "ALTER TABLE experience ADD COLUMN last_win DEFAULT 0",
            "ALTER TABLE experience ADD COLUMN contrast DEFAULT ''",
            "ALTER TABLE experience ADD COLUMN contrast_lead",
            "ALTER TABLE test ADD COLUMN fault DEFAULT ''",
            "ALTER TABLE test ADD COLUMN gain",
            "ALTER TABLE test ADD COLUMN trajectories DEFAULT 0",
            "ALTER TABLE test ADD COLUMN final_race DEFAULT ''",
            "ALTER TABLE test ADD COLUMN contributions DEFAULT ''",
            "ALTER TABLE test_cases ADD COLUMN gain",
            "ALTER TABLE generations ADD COLUMN operator_seconds REAL DEFAULT 0.0",
            "ALTER TABLE test ADD COLUMN operator_seconds REAL DEFAULT 0.0",
            "UPDATE test SET trajectories = 2 * (SELECT count(*) FROM test_cases)",
            "CREATE TABLE beliefs (family, site, shift, average, steps)",
            "CREATE TABLE contributions (component, losses)",
        },
    };
    return from_format_1;
}

}  // namespace

std::int64_t run_format() {
    return std::ssize(migrations()) + 1;
}

void migrate(Database& database) {
    for (auto format = database.integer("PRAGMA user_version"); format < run_format(); ++format) {
        Transaction transaction(database);
        for (const char* statement : migrations().at(format - 1)) database.query(statement);
        database.query("PRAGMA user_version = " + std::to_string(format + 1));
        transaction.commit();
    }
}

}  // namespace coevo

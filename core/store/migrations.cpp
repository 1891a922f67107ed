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

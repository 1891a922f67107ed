#include "core/store/database.hpp"

#include <sqlite3.h>

#include <memory>
#include <system_error>

#include "base/errors.hpp"
#include "base/interrupt.hpp"

namespace coevo {
namespace {

/// Waits up to a minute for another process's lock.
int wait_for_lock(void*, int attempts) {
    sqlite3_sleep(10);
    return attempts < 6000 && !interrupt_requested() ? 1 : 0;
}

int bind(sqlite3_stmt* statement, int index, const Value& value) {
    if (const auto* whole = std::get_if<std::int64_t>(&value))
        return sqlite3_bind_int64(statement, index, *whole);
    if (const auto* real = std::get_if<double>(&value))
        return sqlite3_bind_double(statement, index, *real);
    if (const auto* text = std::get_if<std::string>(&value))
        return sqlite3_bind_text64(statement, index, text->data(), text->size(), SQLITE_STATIC,
                                   SQLITE_UTF8);
    return sqlite3_bind_null(statement, index);
}

Value column(sqlite3_stmt* statement, int index) {
    const int type = sqlite3_column_type(statement, index);
    if (type == SQLITE_NULL) return {};
    if (type == SQLITE_INTEGER) return std::int64_t{sqlite3_column_int64(statement, index)};
    if (type == SQLITE_FLOAT) return sqlite3_column_double(statement, index);
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, index));
    return std::string(bytes, bytes + sqlite3_column_bytes(statement, index));
}

}  // namespace

Database::Database(std::filesystem::path file, Mode mode) : file_(std::move(file)) {
    // A reader also opens for writing where it may, to roll back what a killed run left half done.
    const int flags = SQLITE_OPEN_READWRITE | (mode == Mode::create ? SQLITE_OPEN_CREATE : 0);
    try {
        const std::filesystem::path absolute = std::filesystem::absolute(file_);
        if (sqlite3_open_v2(absolute.c_str(), &connection_, flags, nullptr) != SQLITE_OK) fail();
        sqlite3_busy_handler(connection_, wait_for_lock, nullptr);
        query("PRAGMA trusted_schema = OFF");
        // A write-ahead log needs shared memory, which network file systems do not provide.
        query(mode == Mode::read ? "PRAGMA query_only = ON" : "PRAGMA journal_mode = DELETE");
    } catch (...) {
        close();
        throw;
    }
}

Database::~Database() {
    close();
}

void Database::close() {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(connection_);
}

std::vector<Row> Database::query(const std::string& sql, const Row& parameters) {
    const std::lock_guard lock(mutex_);
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr &&
        sqlite3_prepare_v2(connection_, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK)
        fail();
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> reset(statement, sqlite3_reset);
    int index = 0;
    for (const Value& value : parameters)
        if (bind(statement, ++index, value) != SQLITE_OK) fail();
    std::vector<Row> rows;
    for (int step = 0; (step = sqlite3_step(statement)) != SQLITE_DONE;) {
        if (step != SQLITE_ROW) fail();
        Row& row = rows.emplace_back();
        for (int at = 0; at < sqlite3_column_count(statement); ++at)
            row.push_back(column(statement, at));
    }
    return rows;
}

std::int64_t Database::integer(const std::string& sql, const Row& parameters) {
    const std::vector<Row> rows = query(sql, parameters);
    const auto* value = rows.empty() ? nullptr : std::get_if<std::int64_t>(&rows[0].at(0));
    return value != nullptr ? *value : 0;
}

void Database::damaged(const std::string& cause) const {
    throw InputError(file_.string() + " is damaged, or is not the record of a run: " + cause);
}

void Database::fail() const {
    const int code = sqlite3_errcode(connection_);
    std::string cause = sqlite3_errmsg(connection_);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) damaged(cause);
    if (code == SQLITE_BUSY) throw_if_interrupted();
    if (const int error = sqlite3_system_errno(connection_); error != 0 && code != SQLITE_FULL)
        cause += " (" + std::generic_category().message(error) + ")";
    throw OutsideError(file_.string() + ": " + cause);
}

Transaction::Transaction(Database& database) : database_(database), lock_(database.mutex_) {
    database_.query("BEGIN");
}

Transaction::~Transaction() {
    if (sqlite3_get_autocommit(database_.connection_) == 0)
        sqlite3_exec(database_.connection_, "ROLLBACK", nullptr, nullptr, nullptr);
}

void Transaction::commit() {
    database_.query("COMMIT");
}

}  // namespace coevo

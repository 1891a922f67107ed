#include "core/store/database.hpp"

#include <sqlite3.h>

#include <cerrno>
#include <cstdlib>
#include <memory>
#include <system_error>
#include <utility>

#include "base/errors.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

/// A writer that waits inside SQLite keeps new readers out, so it lets go for as long in between.
constexpr int lock_poll_milliseconds = 50;

/// It holds the error, if there is one. An empty name gives a temporary database.
Connection connect(const fs::path& file, int flags) {
    sqlite3* connection = nullptr;
    sqlite3_open_v2(file.c_str(), &connection, flags, nullptr);
    return {connection, sqlite3_close};
}

class ScratchFolder {
public:
    ScratchFolder() : path_(fs::temp_directory_path() / "coevo-jit-XXXXXX") {
        if (mkdtemp(path_.data()) == nullptr)
            throw OutsideError(path_ +
                               ": cannot create: " + std::generic_category().message(errno));
    }
    ~ScratchFolder() {
        std::error_code ignored;
        fs::remove_all(path_, ignored);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    fs::path path() const { return path_; }

private:
    std::string path_;
};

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

Database::Database(fs::path file, Mode mode, LockWait wait)
    : file_(std::move(file)), mode_(mode), wait_(std::move(wait)) {
    const int access = mode == Mode::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE;
    connection_ =
        connect(fs::absolute(file_), access | (mode == Mode::create ? SQLITE_OPEN_CREATE : 0))
            .release();
    try {
        if (sqlite3_errcode(connection_) != SQLITE_OK) fail(connection_);
        sqlite3_busy_timeout(connection_, lock_poll_milliseconds);
        query("PRAGMA trusted_schema = OFF");
        // A write-ahead log needs shared memory, which network file systems do not provide.
        if (mode != Mode::read) query("PRAGMA journal_mode = DELETE");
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
    statements_.clear();
    sqlite3_close(connection_);
}

std::vector<Row> Database::query(const std::string& sql, const Row& parameters) {
    const std::lock_guard lock(mutex_);
    while (true) {
        if (std::optional<std::vector<Row>> rows = try_query(sql, parameters)) {
            waiting_since_.reset();
            if (std::exchange(wait_announced_, false))
                wait_.log->note(file_.string() + " is free again; going on");
            return std::move(*rows);
        }
        if (sqlite3_errcode(connection_) == SQLITE_BUSY)
            wait_for_lock();
        else if (mode_ == Mode::read &&
                 sqlite3_extended_errcode(connection_) == SQLITE_READONLY_ROLLBACK)
            roll_back_privately();
        else
            fail(connection_);
    }
}

std::optional<std::vector<Row>> Database::try_query(const std::string& sql, const Row& parameters) {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr &&
        sqlite3_prepare_v2(connection_, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK)
        return std::nullopt;
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> reset(statement, sqlite3_reset);
    int index = 0;
    for (const Value& value : parameters)
        if (bind(statement, ++index, value) != SQLITE_OK) fail(connection_);
    std::vector<Row> rows;
    for (int step = 0; (step = sqlite3_step(statement)) != SQLITE_DONE;) {
        if (step != SQLITE_ROW) return std::nullopt;
        Row& row = rows.emplace_back();
        for (int at = 0; at < sqlite3_column_count(statement); ++at)
            row.push_back(column(statement, at));
    }
    return rows;
}

void Database::wait_for_lock() {
    const auto now = std::chrono::steady_clock::now();
    if (!waiting_since_) waiting_since_ = now;
    sqlite3_sleep(lock_poll_milliseconds);
    // A passing reader, such as `show`, is worth no message, and must not cost a stopping run the
    // reply that it is storing.
    if (now - *waiting_since_ < 1s) return;
    wait_.stop.throw_if_requested();
    const std::string holder =
        "another program holds " + file_.string() +
        ", as a notebook does with an unfinished query or transaction; close that cursor or "
        "connection";
    if (wait_.log == nullptr) {
        if (now - *waiting_since_ > 1min) throw OutsideError(holder);
    } else if (!std::exchange(wait_announced_, true)) {
        wait_.log->note("waiting: " + holder);
    }
}

/// A writer was killed within a transaction. Undoing that changes the file, so it is done to a
/// copy.
void Database::roll_back_privately() {
    const ScratchFolder scratch;
    const fs::path copy = scratch.path() / "copy";
    for (const char* suffix : {"-journal", ""}) {
        fs::copy_file(file_.string() + suffix, copy.string() + suffix);
        fs::permissions(copy.string() + suffix, fs::perms::owner_write, fs::perm_options::add);
    }
    const bool in_transaction = sqlite3_get_autocommit(connection_) == 0;
    replace_by_copy_of(connect(copy, SQLITE_OPEN_READWRITE).get());
    if (in_transaction) query("BEGIN");
}

void Database::use_private_copy() {
    const std::lock_guard lock(mutex_);
    // Reading waits for the lock, and the transaction keeps it until the copy is made.
    query("BEGIN");
    query("SELECT count(*) FROM sqlite_master");
    replace_by_copy_of(connection_);
}

void Database::replace_by_copy_of(sqlite3* source) {
    Connection copy = connect("", SQLITE_OPEN_READWRITE);
    sqlite3_backup* const backup = sqlite3_backup_init(copy.get(), "main", source, "main");
    if (backup == nullptr) fail(copy.get());
    const int step = sqlite3_backup_step(backup, -1);
    if (sqlite3_backup_finish(backup) != SQLITE_OK || step != SQLITE_DONE) fail(copy.get());
    close();
    connection_ = copy.release();
    query("PRAGMA trusted_schema = OFF");
}

std::int64_t Database::integer(const std::string& sql, const Row& parameters) {
    const std::vector<Row> rows = query(sql, parameters);
    const auto* value = rows.empty() ? nullptr : std::get_if<std::int64_t>(&rows[0].at(0));
    return value != nullptr ? *value : 0;
}

void Database::damaged(const std::string& cause) const {
    throw InputError(file_.string() + " is damaged, or is not the record of a run: " + cause);
}

void Database::fail(sqlite3* connection) const {
    const int code = sqlite3_errcode(connection);
    std::string cause = sqlite3_errmsg(connection);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) damaged(cause);
    if (const int error = sqlite3_system_errno(connection); error != 0 && code != SQLITE_FULL)
        cause += " (" + std::generic_category().message(error) + ")";
    throw OutsideError(file_.string() + ": " + cause);
}

Transaction::Transaction(Database& database) : database_(database), lock_(database.mutex_) {
    // A writer takes every lock at once, so that it never waits with half its work done.
    database_.query(database_.mode_ == Database::Mode::read ? "BEGIN" : "BEGIN EXCLUSIVE");
}

Transaction::~Transaction() {
    if (sqlite3_get_autocommit(database_.connection_) == 0)
        sqlite3_exec(database_.connection_, "ROLLBACK", nullptr, nullptr, nullptr);
}

void Transaction::commit() {
    database_.query("COMMIT");
}

}  // namespace coevo

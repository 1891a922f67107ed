#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/store/lock_wait.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace coevo {

using Value = std::variant<std::monostate, std::int64_t, double, std::string>;
using Row = std::vector<Value>;

/// One SQLite connection, usable from any thread. A damaged file throws InputError; a full or
/// failing disk throws OutsideError.
class Database {
public:
    /// `read` never changes a byte of the file or its folder.
    enum class Mode { read, write, create };

    Database(std::filesystem::path file, Mode mode, LockWait wait = {});
    ~Database();
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;

    /// Runs one statement.
    std::vector<Row> query(const std::string& sql, const Row& parameters = {});
    /// The first column of the first row; 0 when there is none or it is null.
    std::int64_t integer(const std::string& sql, const Row& parameters = {});

    /// From now on, works on a writable copy that nobody else sees and that ends with this object.
    void use_private_copy();

    [[noreturn]] void damaged(const std::string& cause) const;

private:
    friend class Transaction;

    /// Empty when SQLite reports an error.
    std::optional<std::vector<Row>> try_query(const std::string& sql, const Row& parameters);
    void wait_for_lock();
    void roll_back_privately();
    void replace_by_copy_of(sqlite3* source);
    [[noreturn]] void fail(sqlite3* connection) const;
    void close();

    std::filesystem::path file_;
    Mode mode_;
    LockWait wait_;
    std::optional<std::chrono::steady_clock::time_point> waiting_since_;
    bool wait_announced_ = false;
    sqlite3* connection_ = nullptr;
    std::map<std::string, sqlite3_stmt*> statements_;
    std::recursive_mutex mutex_;
};

/// Keeps other threads out, and rolls back unless it was committed.
class Transaction {
public:
    explicit Transaction(Database& database);
    ~Transaction();
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;

    void commit();

private:
    Database& database_;
    std::lock_guard<std::recursive_mutex> lock_;
};

}  // namespace coevo

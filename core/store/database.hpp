#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace coevo {

using Value = std::variant<std::monostate, std::int64_t, double, std::string>;
using Row = std::vector<Value>;

/// One SQLite connection, usable from any thread. A damaged file throws InputError; a full,
/// failing or locked disk throws OutsideError.
class Database {
public:
    enum class Mode { read, write, create };

    Database(std::filesystem::path file, Mode mode);
    ~Database();
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;

    /// Runs one statement.
    std::vector<Row> query(const std::string& sql, const Row& parameters = {});
    /// The first column of the first row; 0 when there is none or it is null.
    std::int64_t integer(const std::string& sql, const Row& parameters = {});

    [[noreturn]] void damaged(const std::string& cause) const;

private:
    friend class Transaction;

    [[noreturn]] void fail() const;
    void close();

    std::filesystem::path file_;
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

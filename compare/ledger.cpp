#include "compare/ledger.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/text/lines.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

/// A file name that is harmless, and different for different names.
std::string file_name(const std::string& name) {
    constexpr std::size_t longest = 100;
    std::string safe = name.substr(name.size() - std::min(name.size(), longest));
    for (char& c : safe)
        if (!std::isalnum(static_cast<unsigned char>(c)) && c != '-' && c != '.') c = '_';
    if (safe.empty() || safe[0] == '.' || safe[0] == '-') safe.insert(0, "_");
    return safe == name ? name : safe + "-" + digest(name).substr(0, 8);
}

/// What follows "key: " on the next line.
std::optional<std::string> read_field(std::istream& record, const std::string& key) {
    std::string line;
    if (!std::getline(record, line) || !line.starts_with(key + ": ")) return std::nullopt;
    return line.substr(key.size() + 2);
}

}  // namespace

Ledger::Ledger(const Design& design, fs::path folder)
    : design_(design), folder_(std::move(folder)) {
    std::error_code error;
    if (fs::exists(folder_, error) && !fs::is_directory(folder_, error))
        throw InputError(folder_.string() + " is a file; --out names a folder");
    fs::create_directories(folder_, error);
    lock_ = Descriptor(open((folder_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (lock_.get() < 0)
        throw OutsideError(folder_.string() + ": cannot write: " +
                           (error ? error.message() : std::generic_category().message(errno)));
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(folder_.string() +
                         " is in use by another comparison; wait for it, or name another --out");
}

fs::path Ledger::file(const Slot& slot, const char* extension) const {
    return folder_ / "solutions" / file_name(design_.subjects[slot.subject].name) /
           fmt::format("{}-{}{}", file_name(design_.contenders[slot.contender].name), slot.run + 1,
                       extension);
}

std::vector<std::string> Ledger::identity(const Slot& slot) const {
    return {fmt::format("time: {}", design_.seconds),
            fmt::format("seed: {}", design_.seed + slot.run),
            "instance: " + design_.subjects[slot.subject].fingerprint,
            "method: " + digest(design_.contenders[slot.contender].method->fingerprint())};
}

std::optional<Outcome> Ledger::recall(const Slot& slot) const {
    const fs::path path = file(slot, ".run");
    if (!fs::exists(path)) return std::nullopt;
    std::istringstream record(read_file(path));
    for (const std::string& line : identity(slot)) {
        const std::string key = line.substr(0, line.find(':'));
        const std::optional<std::string> value = read_field(record, key);
        if (!value) return std::nullopt;
        if (key + ": " + *value != line)
            throw InputError(
                fmt::format("{} holds a comparison with another {} ({}); repeat its "
                            "settings, or name another --out",
                            folder_.string(), key, path.string()));
    }
    const auto objective = read_field(record, "objective");
    const auto seconds = text::parse_real(read_field(record, "seconds").value_or(""));
    const auto message = read_field(record, "message");
    if (!objective || !seconds || !message) return std::nullopt;
    Outcome outcome = judge(slot, {*seconds, *message});
    if (outcome.objective == text::parse_real(*objective)) return outcome;
    // The solution file was lost or changed since.
    return std::nullopt;
}

fs::path Ledger::begin(const Slot& slot) const {
    const fs::path solution = file(slot, ".sol");
    fs::create_directories(solution.parent_path());
    fs::remove(file(slot, ".run"));
    fs::remove(solution);
    return solution;
}

Outcome Ledger::finish(const Slot& slot, const Effort& effort) const {
    Outcome outcome = judge(slot, effort);
    std::string record;
    for (const std::string& line : identity(slot)) record += line + '\n';
    std::string message = effort.message;
    std::ranges::replace(message, '\n', ' ');
    record += fmt::format("objective: {}\nseconds: {}\nmessage: {}\n",
                          outcome.objective ? fmt::format("{}", *outcome.objective) : "none",
                          effort.seconds, message);
    write_file(file(slot, ".run"), record);
    return outcome;
}

Outcome Ledger::judge(const Slot& slot, const Effort& effort) const {
    const fs::path solution = file(slot, ".sol");
    const auto failure = [&](const std::string& cause, const fs::path& kept) {
        const std::string message = effort.message.empty() ? cause : cause + "; " + effort.message;
        return Outcome{std::nullopt, {effort.seconds, message}, kept};
    };
    if (!fs::is_regular_file(solution)) return failure("it wrote no solution", {});
    try {
        const Instance& instance = *design_.subjects[slot.subject].instance;
        const Score score = instance.score(instance.read_solution(read_file(solution), solution));
        if (!score.feasible) return failure("infeasible: " + score.message, solution);
        return {score.objective, effort, solution};
    } catch (const InputError& error) {
        return failure(error.what(), solution);
    }
}

}  // namespace coevo::compare

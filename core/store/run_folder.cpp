#include "core/store/run_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <fstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "core/run_record.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

bool present(const fs::path& path) {
    std::error_code unreadable;
    return fs::exists(path, unreadable);
}

[[noreturn]] void fail(const fs::path& path, const char* action, int error = errno) {
    throw OutsideError(fmt::format("{}: cannot {}: {}", path.string(), action,
                                   std::generic_category().message(error)));
}

std::string history_line(const GenerationRecord& record) {
    return fmt::format("{},{},{},{},{},{},{:.9g},{},{:.9g},{:.12g},{:.12g}\n", record.generation,
                       record.candidates, record.rejected, record.trajectories, record.faults,
                       team_name(record.leader), record.leader_score, team_name(record.best),
                       record.best_reward, record.best_objective, record.seed_objective);
}

}  // namespace

void refuse_used_folder(const fs::path& folder) {
    if (holds_run(folder))
        throw InputError(fmt::format(
            "{0} already holds a run; continue it with: coevo-jit resume {0}", folder.string()));
    if (present(folder) && !fs::is_directory(folder))
        throw InputError(folder.string() + " is not a folder; choose another --out");
    if (present(folder / "run.lock")) return;  // What is there was left by a run.
    for (const char* name : {"best", "problem", "config.toml", "history.csv", "report.html"})
        if (present(folder / name))
            throw InputError((folder / name).string() +
                             " would be overwritten by the run; choose another --out");
}

FolderLock::FolderLock(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) fail(folder, "create", error.value());
    const fs::path file = folder / "run.lock";
    fd_ = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd_ < 0) fail(file, "write");
    // A POSIX lock works over NFS, and children do not inherit it.
    struct flock whole{};
    whole.l_type = F_WRLCK;
    if (fcntl(fd_, F_SETLK, &whole) == 0) return;
    const int cause = errno;
    close(fd_);
    if (cause != EAGAIN && cause != EACCES) fail(file, "lock", cause);
    throw InputError(
        fmt::format("{0} is in use by another coevo-jit; to follow that run, type: "
                    "coevo-jit show {0}",
                    folder.string()));
}

FolderLock::~FolderLock() {
    close(fd_);
}

void write_best(const fs::path& folder, const std::vector<std::string>& components,
                const Team& team) {
    const fs::path best = folder / "best";
    const fs::path draft = folder / ".best.new";
    const fs::path old = folder / ".best.old";
    fs::remove_all(draft);
    fs::remove_all(old);
    for (std::size_t at = 0; at < team.size(); ++at)
        write_file(draft / (components.at(at) + ".cpp"), team[at]);
    if (renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, best.c_str(), RENAME_EXCHANGE) != 0) {
        // There is no best/ yet, or the file system cannot exchange names.
        if (present(best)) fs::rename(best, old);
        fs::rename(draft, best);
    }
    fs::remove_all(draft);
    fs::remove_all(old);
}

void write_history(const fs::path& folder, const std::vector<GenerationRecord>& all) {
    std::string text =
        "generation,candidates,rejected,trajectories,faults,leader,leader_reward,best,best_reward,"
        "best_objective,seed_objective\n";
    for (const GenerationRecord& record : all) text += history_line(record);
    write_file(folder / "history.csv", text);
}

void extend_history(const fs::path& folder, const GenerationRecord& record) {
    std::ofstream file(folder / "history.csv", std::ios::app);
    if (!(file << history_line(record) << std::flush)) fail(folder / "history.csv", "write");
}

}  // namespace coevo

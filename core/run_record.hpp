#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/records.hpp"
#include "core/settings.hpp"
#include "core/store/lock_wait.hpp"

namespace coevo {

class Database;

/// Whether `folder` holds a run.db.
bool holds_run(const std::filesystem::path& folder);

/// A read-only view of a run folder. It works while the run is going, and shows the generations
/// that were complete when it was opened. It changes no file, whatever the run's format. Its
/// methods may be called from any thread.
class RunRecord {
public:
    /// Throws InputError when there is no run, a damaged one, or one of a newer format.
    explicit RunRecord(const std::filesystem::path& folder, const LockWait& wait = {});
    ~RunRecord();

    const std::filesystem::path& folder() const { return folder_; }
    const RunInfo& info() const { return info_; }
    const Settings& settings() const { return settings_; }
    /// What names the problem on a command line: "ttp", or the run's copy of a user's folder.
    std::string problem_argument() const;

    /// Generation 0 is the start. Empty until it is complete.
    std::vector<GenerationRecord> generations() const;
    std::optional<GenerationRecord> last_generation() const;
    /// The team in best/: the winner of the final race, or else the best so far. May be empty.
    TeamIds best_team() const;

    /// By id. `source` is left empty unless `with_sources`.
    std::vector<OperatorRecord> operators(bool with_sources = false) const;
    std::optional<OperatorRecord> find_operator(OperatorId id) const;
    /// Every team that was run, with its latest score.
    std::vector<TeamRecord> teams() const;

    /// By id, with usage. The texts of `reply` are left empty unless `with_texts`.
    std::vector<AttemptRecord> attempts(bool with_texts = false) const;
    std::optional<AttemptRecord> find_attempt(std::int64_t request_id) const;
    /// Also finds the replies of a generation that is not complete.
    std::optional<StoredReply> reply(std::int64_t request_id) const;
    /// Over every reply that has arrived.
    std::vector<WriterUsage> usage_by_writer() const;

    TimeSplit time_split() const;

    /// Empty until the run has ended or stopped at a limit, and again while it is being extended.
    std::optional<TestRecord> test() const;
    /// A test instance with the best team's solution, once there is a test.
    std::optional<SolvedInstance> solved_example() const;

    std::vector<StoredInstance> instances(Role role) const;
    /// The operators that the run started from, by component.
    std::vector<std::vector<SeedOperator>> seeds() const;

private:
    std::filesystem::path folder_;
    std::unique_ptr<Database> database_;
    RunInfo info_;
    Settings settings_;
    std::int64_t last_ = -1;
    std::optional<TestRecord> test_;
};

}  // namespace coevo

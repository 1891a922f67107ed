#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/run_state.hpp"
#include "core/settings.hpp"
#include "core/store/lock_wait.hpp"
#include "core/store/run_folder.hpp"

namespace coevo {

class Database;
class Transaction;
struct TestRow;

/// By component.
using Seeds = std::vector<std::vector<SeedOperator>>;
/// By Role.
using StoredSets = std::array<std::vector<StoredInstance>, 3>;

struct NewRun {
    RunInfo info;
    Settings settings;
    StoredSets instances;
    Seeds seeds;
    /// A user's problem only: fills the folder that it is given.
    std::function<void(const std::filesystem::path&)> copy_problem;
};

/// What a generation leaves behind besides the state.
struct GenerationLog {
    std::vector<AttemptRecord> attempts;
    std::vector<OperatorRecord> pruned;
};

/// The one writer of a run folder. Wherever its process is killed, the record holds whole
/// generations and every reply that had arrived, and opening it again mends the other files.
class RunStore {
public:
    /// Starts a run. run.db appears complete or not at all.
    RunStore(const std::filesystem::path& folder, const NewRun& run, const LockWait& wait = {});
    /// Continues one, migrating it if it is old. Throws InputError as RunRecord and FolderLock do.
    explicit RunStore(const std::filesystem::path& folder, const LockWait& wait = {});
    ~RunStore();

    const std::filesystem::path& folder() const { return folder_; }
    const RunInfo& info() const { return info_; }
    const Settings& settings() const { return settings_; }
    /// Leaves `builds` and `repeatable` as they are: commits decide those.
    void update(const RunInfo& info, const Settings& settings);
    void set_status(const std::string& status);

    std::vector<StoredInstance> instances(Role role) const;
    Seeds seeds() const;
    /// After the last complete generation; that of generation -1 when there is none.
    RunState state() const;
    OperatorRecord stored_operator(OperatorId id) const;
    /// Those with a higher id, living or not.
    std::vector<OperatorRecord> operators_after(OperatorId id) const;
    std::optional<TeamRecord> stored_team(const TeamIds& team) const;
    /// The oldest first, also those of pruned operators.
    std::vector<TeamRecord> validated_teams() const;
    Team sources(const TeamIds& team) const;
    /// Of every reply so far, by generation.
    std::map<int, Usage> usage() const;

    // These three may be called from any thread.
    /// The latest reply of that number.
    std::optional<StoredReply> reply(std::int64_t request) const;
    /// An earlier reply of that number stays in the record, and in usage().
    void add_reply(std::int64_t request, int generation, const StoredReply& reply);
    /// Whether a complete generation has admitted this code.
    bool knows(int component, const std::string& fingerprint) const;

    /// Stores a generation in one transaction, which also withdraws an earlier test.
    void commit(const RunState& state, const GenerationLog& log, bool repeatable);

    bool tested() const;
    /// Stores the end of a run, with the operators that faulted in the final race.
    void commit(const TestRow& test, const std::vector<OperatorRecord>& faulted, bool repeatable);

private:
    void open();
    /// Commits results, and records that this build made them.
    void sign_and_commit(Transaction& transaction, int generation, bool repeatable);
    void show_best(const TeamIds& team);

    std::filesystem::path folder_;
    std::optional<FolderLock> lock_;
    std::unique_ptr<Database> database_;
    RunInfo info_;
    Settings settings_;
    TeamIds shown_best_;
};

}  // namespace coevo

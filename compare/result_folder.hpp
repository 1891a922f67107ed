#pragma once

#include <map>
#include <set>

#include "base/descriptor.hpp"
#include "compare/comparison.hpp"

namespace coevo::compare {

/// Creates a folder, and throws OutsideError unless files can be written in it.
void require_writable(const std::filesystem::path& folder);

/// One run of a design.
struct RunIndex {
    int instance;
    int method;
    int run;
};

/// The finished runs of a comparison: solutions/INSTANCE/METHOD-RUN.sol, and beside each a .run
/// file that is written last and says what it is a run of. Holds the folder's lock, and changes
/// nothing before `admit`.
class ResultFolder {
public:
    ResultFolder(const Design& design, std::filesystem::path folder);

    const std::filesystem::path& path() const { return folder_; }

    /// A finished run, scored again. Throws InputError if it was made with other settings.
    std::optional<RunResult> recall(const RunIndex& index);
    /// Throws unless these runs can be written, and belong with those that were recalled.
    void admit(const std::vector<RunIndex>& runs);

    // These two may be called from any thread.
    /// Clears the run, and returns where its solution is to go.
    std::filesystem::path begin(const RunIndex& index) const;
    /// Scores the solution file and marks the run as finished.
    RunResult finish(const RunIndex& index, const RunReport& report) const;

    /// Whether other builds made all the runs that were asked for.
    bool only_from_other_builds() const { return other_build_ && !this_build_; }
    /// What the user should know about the recalled runs.
    std::vector<std::string> warnings() const;

private:
    using Record = std::map<std::string, std::string>;

    void lock(int flags);
    std::filesystem::path file(const RunIndex& index, const char* extension) const;
    std::vector<std::pair<std::string, std::string>> identity(const RunIndex& index) const;
    void check_identity(const RunIndex& index, const Record& record);
    RunResult judge(const RunIndex& index, RunReport report) const;

    const Design& design_;
    std::filesystem::path folder_;
    Descriptor lock_;
    std::set<int> replaced_;  ///< Built-in pairs whose runs were made by an earlier version.
    bool other_build_ = false;
    bool this_build_ = false;
};

}  // namespace coevo::compare

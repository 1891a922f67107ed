#pragma once

#include <atomic>
#include <future>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "core/method/task_pool.hpp"
#include "core/records.hpp"
#include "core/tuning/family.hpp"

namespace coevo {

/// Equal for sources that differ only in comments, layout and the names that they declare.
std::string fingerprint_of(std::string_view source);

struct NamedFamily {
    std::string name;  ///< Of its beliefs in a RunState.
    FamilyPtr family;  ///< Null for an operator that has nothing to tune.
};

/// Finds each operator's family, and compiles each shared source once. Its methods wait for the
/// pool, so they may be called from any thread but the pool's.
class Families {
public:
    /// `grammars` is by component, and may be empty.
    Families(std::vector<FamilyForms> grammars, Evaluator& evaluator, TaskPool& pool)
        : grammars_(std::move(grammars)), evaluator_(evaluator), pool_(pool) {}

    /// Begins to compile the grammars' shared sources.
    void prepare();
    NamedFamily grammar(int component);
    /// The grammar's if that derives it; else its source as written, with other constants.
    NamedFamily of(const OperatorRecord& record);
    std::string name_of(const OperatorRecord& record);
    FamilyPtr first_that_compiles(int component, const FamilyForms& forms);

    /// What a grammar derives runs as its shared source, and anything else as it is.
    Code code_of(int component, const std::string& source);
    /// Validates what code_of() gives.
    Verdict validate(int component, const std::string& source, Origin origin);
    std::vector<Verdict> validate_all(const std::vector<std::pair<int, std::string>>& sources,
                                      Origin origin);
    Verdict validate(int component, const Code& code, Origin origin);
    /// Whether a source can be run. How it then ends depends on its values.
    std::shared_future<bool> compiles(int component, const Code& code);

    /// False once a CPU-time limit has decided a verdict.
    bool repeatable() const { return repeatable_; }

private:
    Verdict validate_now(int component, const Code& code, Origin origin);

    const std::vector<FamilyForms> grammars_;
    Evaluator& evaluator_;
    TaskPool& pool_;
    std::atomic<bool> repeatable_ = true;

    std::mutex mutex_;
    std::map<std::pair<int, std::string>, std::shared_future<bool>> compiled_;  ///< By digest.
    std::map<int, FamilyPtr> chosen_grammars_;
};

}  // namespace coevo

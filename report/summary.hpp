#pragma once

#include <string>
#include <vector>

#include "core/run_record.hpp"

namespace coevo::report {

struct Fact {
    std::string label;
    std::string value;
};

/// What a reader wants first: the test result, the writers, the time and the cost.
std::vector<Fact> headline_facts(const RunRecord& run);

/// In per cent of the best known value, and positive when worse; nothing without that value.
std::optional<double> gap_of(const RunInfo& info, const std::string& instance, double objective);
/// Over the test cases that have one.
std::optional<double> mean_gap(const RunInfo& info, const TestRecord& test,
                               double TestCase::* team);

/// Whose trajectories faulted in the test, and how.
std::string test_faults(const TestRecord& test);

/// "tuned from 12 in generation 3", "crossover by composer in generation 2 from 4 and 7", "seed".
std::string origin_of(const OperatorRecord& record);

/// The team, then its ancestors, nearest first, until there are about `most`.
std::vector<OperatorId> lineage_of(const TeamIds& team,
                                   const std::vector<OperatorRecord>& operators, std::size_t most);

/// What one action or one writer produced.
struct Yield {
    std::string name;
    int first_attempts = 0;
    int passed_first_time = 0;
    int repairs = 0;
    int operators = 0;
    int compared = 0;  ///< Operators that were scored against their parents.
    int beat_parents = 0;
};

struct Yields {
    std::vector<Yield> by_action;
    std::vector<Yield> by_writer;
    std::vector<std::pair<std::string, int>> rejections;  ///< By stage.
};

Yields count_yields(const std::vector<AttemptRecord>& attempts,
                    const std::vector<OperatorRecord>& operators);

}  // namespace coevo::report

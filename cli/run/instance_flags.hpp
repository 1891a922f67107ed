#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/problem.hpp"
#include "core/records.hpp"
#include "core/settings.hpp"

namespace coevo::cli {

/// The flags for instances and budgets, which `run` and `tune` share.
struct InstanceFlags {
    std::optional<std::uint64_t> seed;
    std::vector<std::string> train;
    std::vector<std::string> validation;
    std::vector<std::string> test;
    std::optional<double> solve_time;
    std::string reference;
    std::string column;
    std::string decimal;

    /// `own`, followed by these.
    std::vector<Option> options(std::vector<Option> own);
    void apply(Settings& settings) const;
    /// Notes the best known values of the test instances. Throws InputError.
    void add_reference(RunInfo& info, const std::vector<StoredInstance>& test_set,
                       const ProblemSpec& spec) const;
};

}  // namespace coevo::cli

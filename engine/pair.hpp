#pragma once

#include <filesystem>
#include <string>

#include "base/log.hpp"
#include "core/evaluator.hpp"
#include "core/problem.hpp"
#include "core/records.hpp"

namespace coevo::engine {

/// What a PAIR argument names: a run folder, a folder of operator sources, `seed`, `shipped`, or
/// `RUN:11+12`, operators of a run in any order. Components not named keep the run's best.
struct Pair {
    ProblemPtr problem;
    Team team;
    std::string name;               ///< The argument; "seed" when `shipped` fell back to it.
    std::filesystem::path sources;  ///< The folder of the operator files; empty when there is none.
    std::filesystem::path run;      ///< The run folder; empty when it is not one.
    TeamIds operators;              ///< For `RUN:11+12` only; by component.
};

/// Whether the argument has the form of a PAIR, usable or not.
bool names_pair(const std::string& pair);

/// The problem that a PAIR belongs to, or null when it does not say (`seed`, `shipped`).
/// Throws InputError when the argument is not a PAIR.
ProblemPtr problem_of_pair(const std::string& pair, const StopToken& stop = {});

/// Reads a PAIR of `problem` or, when that is null, of the problem that the PAIR belongs to.
/// `shipped` falls back to `seed`, with a warning, for a problem that ships none.
/// Throws InputError.
Pair load_pair(const std::string& pair, ProblemPtr problem, Log& log, const StopToken& stop = {});

/// The component that an operator file is for: by the function that it defines, else by the
/// file's name, else by a return type. Returns -1 when none of them tells.
int component_of(const ProblemSpec& spec, const std::filesystem::path& file,
                 const std::string& source);

}  // namespace coevo::engine

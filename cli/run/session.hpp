#pragma once

#include <memory>
#include <vector>

#include "core/store/run_store.hpp"

namespace coevo::cli {

using Writers = std::vector<std::unique_ptr<Writer>>;

/// Makes the writers that the settings name, and notes them in `info`. Throws InputError.
Writers hire_writers(const Settings& settings, const ProblemSpec& spec, RunInfo& info);

/// Stores a new run. If that fails once the run exists, the message says how to go on.
RunStore create_run(const std::filesystem::path& folder, const NewRun& run, const StopToken& stop);

/// Evolves the stored run as far as its settings say, showing progress. When it is interrupted or
/// fails, the report is written and the exception's message says how to go on.
void carry_out(RunStore& store, const Problem& problem, Evaluator& evaluator,
               const Writers& writers, const StopToken& stop);

/// `text` as one word of a shell command.
std::string shell_word(const std::string& text);

}  // namespace coevo::cli

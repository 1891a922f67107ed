#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/model_settings.hpp"
#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// Takes a line that the user should see: a retry and its cause, a prompt file that awaits its
/// reply, a component with no grammar. It is called from any thread, and is never given a key.
using Notify = std::function<void(const std::string& line)>;

/// One writer for each SPEC, in order; no SPEC at all means the composer. `replay:RUN` must stand
/// alone, and gives a stand-in for each writer of that run. Makes no request.
/// Throws InputError for a bad SPEC, setting, template or grammar, or a key that is not set.
std::vector<std::unique_ptr<Writer>> make_writers(const std::vector<std::string>& specs,
                                                  const ProblemSpec& problem,
                                                  const ModelSettings& settings,
                                                  const Notify& notify = {});

/// Makes one small request, with no retries, and says in one line what came back. Throws
/// InputError as make_writers does, and OutsideError explaining a wrong key, model or URL.
std::string probe_writer(const std::string& spec, const ModelSettings& settings);

}  // namespace coevo::llm

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "core/model_settings.hpp"
#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// One writer for each SPEC, in order; no SPEC at all means the composer. `replay:RUN` must stand
/// alone, and gives a stand-in for each writer of that run. Makes no request. `log` must outlive
/// the writers; it is told of retries and of prompts that await a reply, and is never given a key.
/// Throws InputError for a bad SPEC, setting, template or grammar, or a key that is not set.
std::vector<std::unique_ptr<Writer>> make_writers(const std::vector<std::string>& specs,
                                                  const ProblemSpec& problem,
                                                  const ModelSettings& settings, Log& log);

/// Makes one small request, with no retries, and says in one line what came back. A local server
/// also gets a prompt as long as a run's. Throws InputError as make_writers does, and OutsideError
/// explaining a wrong key, model or URL, or too small a context.
std::string probe_writer(const std::string& spec, const ModelSettings& settings, Log& log,
                         const StopToken& stop = {});

}  // namespace coevo::llm

#pragma once

#include <string>
#include <variant>

#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// The way out of cut-off replies, for the user.
constexpr const char* cut_off_advice =
    "raise model.max_output_tokens (for a local server, also its context size), or have the model "
    "think less through model.extra_body";

/// What is stored for a prompt that the service would not answer; read_reply knows it again.
Reply refused_reply(const std::string& cause);

/// The operators, idea and lesson in a model's reply, or a Rejection that tells the model what to
/// do instead. Its stage is refused_stage, cut_off_stage or "extract". Takes any bytes.
std::variant<Draft, Rejection> read_reply(const ProblemSpec& problem, const WriteRequest& request,
                                          Reply reply);

/// A draft in the form that prompts ask for, and the reverse, which takes the blocks in order.
std::string format_draft(const Draft& draft);
std::variant<Draft, Rejection> read_formatted_draft(const WriteRequest& request,
                                                    const Reply& reply);

}  // namespace coevo::llm

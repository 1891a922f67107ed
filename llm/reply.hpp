#pragma once

#include <string>
#include <variant>

#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// Moves inline reasoning out of the text: all up to the last </think>, or all after a <think>
/// that is never closed.
void separate_reasoning(Reply& reply);

/// The operators, idea and lesson in a model's reply, or a Rejection of stage "extract" that tells
/// the model what to do instead. Takes any bytes.
std::variant<Draft, Rejection> read_reply(const ProblemSpec& problem, const WriteRequest& request,
                                          Reply reply);

/// A draft in the form that prompts ask for, and the reverse, which takes the blocks in order.
std::string format_draft(const Draft& draft);
std::variant<Draft, Rejection> read_formatted_draft(const WriteRequest& request,
                                                    const Reply& reply);

}  // namespace coevo::llm

#pragma once

#include <coevo/user/question.hpp>
#include <filesystem>
#include <functional>
#include <vector>

#include "core/problem.hpp"

namespace coevo::user {

/// Reaches the trusted side of a user's problem. It is called from any thread.
using Judge = std::function<Answer(const Question&)>;

/// A judge that runs in this process, one question at a time.
Judge direct_judge(JudgeEntry entry);

/// "score_solution": what the user's header calls the function of a stage.
std::string function_name(Stage stage);

/// With `samples`, a request to generate is answered with the sample nearest in size.
ProblemPtr make_problem(ProblemSpec spec, Judge judge,
                        const std::vector<std::filesystem::path>& samples = {});

}  // namespace coevo::user

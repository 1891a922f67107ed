#pragma once

#include <string>
#include <vector>

#include "tests/llm/mock/mock_model.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {

using Words = std::vector<std::string>;

Words operator+(Words first, const Words& second);

/// The arguments of a TTP run on a few small instances, with one new operator a component.
Words small_run(const std::string& folder, int generations);
Words written_by(const MockModel& model);

/// The reply of a model that writes sound TTP operators, which depend on nothing but `variant`.
std::string sound_operators(const MockRequest& request, std::size_t variant);
/// Answers with operators that depend on nothing but the prompt.
MockResponse steady_model(const MockRequest& request);

/// history.csv and the files of best/.
std::string outcome_of(const std::string& folder);

/// The processes that `pid` started, and theirs.
std::vector<pid_t> descendants(pid_t pid);

}  // namespace coevo::test

#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <optional>
#include <string>

#include "base/errors.hpp"
#include "llm/writers.hpp"
#include "tests/llm/notices.hpp"
#include "tests/llm/toy_problem.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {

/// Sets an environment variable while it lives.
class Variable {
public:
    Variable(const char* name, const std::string& value) : name_(name) {
        if (const char* old = std::getenv(name)) old_ = old;
        setenv(name, value.c_str(), 1);
    }
    ~Variable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }
    Variable(const Variable&) = delete;
    Variable& operator=(const Variable&) = delete;

private:
    const char* name_;
    std::optional<std::string> old_;
};

/// The message of the Error that `action` throws.
template <class Error, class Action>
std::string message_of(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    ADD_FAILURE() << "nothing was thrown";
    return "";
}

inline Notices unread;

inline std::unique_ptr<Writer> toy_writer(const std::string& spec,
                                          const ModelSettings& settings = {}, Log& log = unread) {
    ProblemSpec problem = toy_problem();
    problem.header = source_dir() / "tests/llm/toy_api.hpp";
    return std::move(llm::make_writers({spec}, problem, settings, log).at(0));
}

inline const WriteRequest first_request{.id = 1, .components = {0}};

}  // namespace coevo::test

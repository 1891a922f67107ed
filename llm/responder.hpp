#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/writer.hpp"

namespace coevo::llm {

/// A reply stops being read at this many bytes of text and reasoning.
constexpr std::size_t largest_reply = 4'000'000;

/// At four bytes each, which is near enough for prose and code.
constexpr std::int64_t estimate_tokens(std::size_t bytes) {
    return static_cast<std::int64_t>(bytes + 3) / 4;
}

/// A task that costs next to nothing.
constexpr const char* test_task = "This is a test of the connection. Reply with one word: ready\n";

struct Prompt {
    std::string fixed;  ///< The same in every request of a run, so that a provider can cache it.
    std::string task;

    std::string whole() const { return fixed + "\n" + task; }
    std::int64_t estimated_tokens() const { return estimate_tokens(fixed.size() + task.size()); }
};

struct Failure {
    enum Kind {
        passing,      ///< Worth another attempt.
        doubtful,     ///< Passing if the writer has worked before; else probably a wrong setting.
        overdue,      ///< A deadline passed while the service worked, so each attempt is billed.
        lasting,      ///< The run must stop.
        this_prompt,  ///< The service refuses this prompt, but will take others.
        prompt_or_setting,  ///< Either of those two; the refusal does not say which.
    };
    Kind kind = passing;
    std::string message;
    std::optional<double> wait;  ///< Seconds, when the service names them.
};

/// What one attempt gave. A failed one may still hold text and usage, which are billed.
struct Exchange {
    Reply reply;  ///< Its usage is all zero when none was reported.
    std::optional<Failure> failure;
    std::int64_t cache_writes = 0;  ///< Input tokens that are billed at 1.25 times the price.
};

/// Whatever answers a prompt: a service, a program or a folder. Called from many threads at once.
class Responder {
public:
    virtual ~Responder() = default;

    /// Makes one attempt. Throws Interrupted.
    virtual Exchange respond(const Prompt& prompt, const WriteRequest& request) = 0;
    /// Ollama, llama.cpp and their kin: one model with one context, which may be too small.
    virtual bool is_local_server() const { return false; }
};

}  // namespace coevo::llm

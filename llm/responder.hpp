#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/stopwatch.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// A reply stops being read at this many bytes of text and reasoning.
constexpr std::size_t largest_reply = 4'000'000;

struct Prompt {
    std::string fixed;  ///< The same in every request of a run, so that a provider can cache it.
    std::string task;

    std::string whole() const { return fixed + "\n" + task; }
};

struct Failure {
    enum Kind {
        passing,      ///< Worth another attempt.
        doubtful,     ///< Passing if the writer has worked before; else probably a wrong setting.
        lasting,      ///< The run must stop.
        this_prompt,  ///< The service refuses this prompt, but will take others.
    };
    Kind kind = passing;
    std::string message;
    std::optional<double> wait;  ///< Seconds, when the service names them.
};

/// What one attempt gave. A failed one may still hold text and usage, which are billed.
struct Outcome {
    Reply reply;  ///< Its usage is all zero when none was reported.
    std::optional<Failure> failure;
    std::int64_t cache_writes = 0;  ///< Input tokens that are billed at 1.25 times the price.
};

/// Whatever answers a prompt: a service, a program or a folder. Called from many threads at once.
class Responder {
public:
    virtual ~Responder() = default;

    /// Makes one attempt. Throws Interrupted.
    virtual Outcome respond(const Prompt& prompt, const WriteRequest& request) = 0;
};

}  // namespace coevo::llm

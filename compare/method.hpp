#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "core/problem.hpp"

namespace coevo::compare {

/// An instance under a name that is unique in the comparison.
struct Subject {
    std::string name;
    std::string file;
    InstancePtr instance;
    std::string fingerprint;
};

/// One run of a method.
struct Attempt {
    const Subject& subject;
    double seconds;
    std::uint64_t seed;
    int lane;                        ///< No two attempts run in one lane at once.
    std::filesystem::path solution;  ///< Does not exist yet; its folder does.
};

struct Effort {
    double seconds = 0;
    std::string message;  ///< What went wrong, with or without a solution.
};

/// A pair that does not compile (exit code 1).
struct Refused : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A solver on one core. It hands in a solution file, never a score.
class Method {
public:
    virtual ~Method() = default;

    /// Changes when the method does.
    virtual std::string fingerprint() const = 0;
    /// Does beforehand what is not to count as search time.
    virtual void prepare(int /*lanes*/) {}
    /// Returns soon after an interrupt.
    virtual Effort run(const Attempt& attempt) = 0;
};

/// An entry of --methods: `[NAME=]SPEC`.
struct MethodName {
    std::string name;
    std::string spec;
};

/// Splits at commas, except at `\,`. Throws InputError.
std::vector<MethodName> parse_methods(const std::string& list);

/// The user's problem that a run folder among the methods belongs to, or null.
ProblemPtr own_problem_of(const std::vector<MethodName>& methods);

/// A baseline, a PAIR or `command:PROGRAM`, which may run `grace` seconds late. Throws InputError.
std::unique_ptr<Method> make_method(const std::string& spec, const ProblemPtr& problem,
                                    double grace, Log& log);

}  // namespace coevo::compare

#pragma once

#include <coevo/runtime.hpp>
#include <cstdint>
#include <string>
#include <string_view>

namespace coevo {
struct TrajectoryCall;
class TrajectoryHost;
}  // namespace coevo

namespace coevo::user {

/// A current solution and a candidate, of types that only the user's header knows.
class Search {
public:
    /// Makes `start` the candidate or, when it is empty, what the problem constructs.
    virtual void begin(std::string_view instance, std::string_view start, std::uint64_t seed) = 0;
    /// The candidate becomes the solution that `text` holds.
    virtual void read(std::string_view text) = 0;
    /// The candidate becomes the current solution with what the operator `function` returns.
    virtual void propose(int component, void* function) = 0;
    /// Fits the candidate's other components to this one. Empty, or why that cannot be done.
    virtual std::string complete(int component) = 0;
    /// The candidate becomes the next suggestion, if there is one.
    virtual bool take_suggestion() = 0;
    virtual void forget_shared() = 0;
    virtual Rng& rng() = 0;

    /// Empty, or why the candidate is not feasible.
    virtual std::string check() const = 0;
    virtual double score() const = 0;
    virtual std::string text() const = 0;
    /// The candidate becomes the current solution.
    virtual void keep() = 0;
    virtual bool maximise() const = 0;

protected:
    ~Search() = default;
};

/// Runs one trajectory of a user's problem.
COEVO_API void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host, Search& search);

}  // namespace coevo::user

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/evaluator.hpp"

namespace coevo {

/// `tune` and `redesign` are mutation of a high-ranking and of a low-ranking parent.
enum class Action { create, tune, redesign, crossover, joint };

/// An operator as a writer is shown it. Nothing here depends on timing.
struct OperatorView {
    int component = 0;
    std::string source;
    std::string idea;
    std::optional<double> score;  ///< Mean reward; higher is better.
    int rank = 0;                 ///< 1 is the best of its population; 0 is unranked.
    double acceptance_rate = 0;   ///< Share of calls that improved the solution.
    double work_share = 0;        ///< Share of its trajectories' work that it used.
    int faults = 0;
    std::string last_fault;
    std::vector<std::string>
        evidence;  ///< Measured findings, a sentence each, the chief one first.
};

struct FailedAttempt {
    std::string reply;
    std::vector<std::string> sources;  ///< As WriteRequest::components; empty if none was found.
    int component = 0;
    Rejection rejection;
};

/// Two operators of one component that measurement has told apart.
struct Contrast {
    OperatorView better;
    OperatorView worse;
    std::string lead;  ///< The better one's, in words.
    int most_lessons = 0;
};

struct WriteRequest {
    /// Unique in a run, and the same when the run is repeated or resumed; repairs have their own.
    std::int64_t id = 0;
    std::uint64_t seed = 0;
    Action action = Action::create;
    std::vector<int> components;          ///< What to write: one, or several for `joint`.
    std::vector<OperatorView> parents;    ///< For `joint`, one for each of `components`.
    std::vector<OperatorView> partners;   ///< The best team's operators for the other components.
    std::vector<OperatorView> others;     ///< The rest of the population, best first.
    std::vector<std::string> lessons;     ///< From earlier replies, newest last.
    std::optional<FailedAttempt> failed;  ///< Set when this asks for a repair.
    bool tools = true;                    ///< False: FastEnv's search tools must not be used.
    bool shared = true;                   ///< False: env.shared has no effect.
    StopToken stop;
    std::vector<std::string>
        failed_ideas;                  ///< Tried without gain, a line each; the chief one first.
    bool stalled = false;              ///< True asks for another tactic before any code.
    std::string budget;                ///< What a trajectory may spend, in words.
    std::vector<std::string> course;   ///< When the leading team's gains come.
    std::optional<Contrast> contrast;  ///< Asks for `lessons` to be revised in the light of it.
    bool wants_lesson = false;         ///< The paper's way: each reply adds one.
};

struct Usage {
    std::int64_t input_tokens = 0;  ///< Cached ones included.
    std::int64_t cached_tokens = 0;
    std::int64_t output_tokens = 0;
    bool estimated = false;  ///< Counted from the text's length, as the writer reports none.
    double cost = 0;
};

struct Reply {
    std::string prompt;  ///< Empty for the composer.
    std::string text;
    std::string reasoning;
    bool cut_off = false;
    Usage usage;
};

struct Draft {
    std::vector<std::string> sources;  ///< One for each of WriteRequest::components.
    std::string idea;                  ///< One line.
    std::string lesson;                ///< One line, or empty.
    std::vector<std::string> lessons;  ///< The revised ones, if the request held a contrast.
};

/// Stages at which `Writer::interpret` rejects a reply, besides "extract" for one with no usable
/// code.
inline constexpr const char* refused_stage = "refused";  ///< The service declined this prompt.
inline constexpr const char* cut_off_stage = "cut-off";  ///< The reply ended before its code did.

/// Writes operators. `ask` is called from many threads at once.
class Writer {
public:
    virtual ~Writer() = default;

    /// What history and reports call it: "composer", "openai:MODEL", "files". A replay gives the
    /// name of the writer that it stands in for.
    virtual std::string name() const = 0;
    virtual bool is_model() const = 0;

    /// Throws OutsideError when the service fails for good, and Interrupted.
    virtual Reply ask(const WriteRequest& request) = 0;
    /// A pure function of its arguments, so that a stored reply serves a resumed run.
    virtual std::variant<Draft, Rejection> interpret(const WriteRequest& request,
                                                     const Reply& reply) const = 0;
};

}  // namespace coevo

#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace coevo {

/// A solution in its problem's own binary encoding. It lives in memory and on channels;
/// what is stored is Instance::write_solution's text.
using Solution = std::string;

struct Score {
    bool feasible = false;
    double objective = 0;  ///< Finite when feasible.
    std::string message;   ///< Why it is not feasible.
};

/// One instance, as the trusted side holds it. Every method may be called from any thread.
class Instance {
public:
    virtual ~Instance() = default;

    virtual const std::string& name() const = 0;
    /// Cities, markets or the like: what work budgets scale with.
    virtual int size() const = 0;
    /// What the reader accepted but the user should know.
    virtual std::vector<std::string> warnings() const { return {}; }

    /// The instance as a file that Problem::read turns back into an equal instance.
    virtual std::string text() const = 0;
    /// The instance as TrajectoryCall::instance wants it.
    virtual std::string encode() const = 0;

    /// The plain scorer. Takes any bytes at all, since they come from untrusted code.
    virtual Score score(std::string_view solution) const = 0;
    /// A positive magnitude by which gains on this instance are divided, given a start.
    virtual double reward_scale(std::string_view start) const = 0;

    /// Throws InputError for what cannot be read; an infeasible solution is read, not refused.
    virtual Solution read_solution(std::string_view bytes, const std::string& file) const = 0;
    virtual std::string write_solution(std::string_view solution) const = 0;
    /// A standalone SVG picture of a feasible solution; empty when the problem draws none.
    virtual std::string plot(std::string_view solution) const = 0;
};

using InstancePtr = std::shared_ptr<const Instance>;

struct SeedOperator {
    std::string name;
    std::string source;
};

struct Component {
    std::string name;                 ///< "route"; a pair's folder holds route.cpp.
    std::string function;             ///< "route_operator"
    std::string result;               ///< "Tour"
    std::string parameters;           ///< "const Tour& tour, const Packing& packing, FastEnv& env"
    std::string description;          ///< For prompts.
    std::vector<SeedOperator> seeds;  ///< The first ones of all components form the PAIR `seed`.
    std::string grammar;              ///< For the composer; may be empty.
};

struct ProblemSpec {
    std::string name;       ///< "ttp"; an identifier.
    std::string title;      ///< "Traveling Thief Problem"
    std::string extension;  ///< ".ttp"
    bool maximise = true;
    std::string description;  ///< For prompts.
    std::vector<Component> components;

    std::filesystem::path header;   ///< Included before every operator; the prompts' API section.
    std::string scope;              ///< The namespace whose names operators see: "coevo::ttp".
    std::filesystem::path shipped;  ///< The folder of the shipped pair; empty without one.
    std::filesystem::path folder;   ///< A user's problem only: what a run folder keeps a copy of.

    /// A user's problem only: C++ that is compiled and linked beside the operators. It defines
    /// extern "C" `coevo_trajectory`, a TrajectoryEntry.
    std::string driver_source;

    int tiny_size = 5;                ///< For validation.
    std::vector<int> training_sizes;  ///< A default run's instances cycle through these.
    std::int64_t work_per_size = 0;   ///< A default training budget is this times the size.
};

struct GenerateRequest {
    int size = 0;
    std::uint64_t seed = 0;
    int index = 0;     ///< Without a kind, consecutive indices cycle through a mix of all kinds.
    std::string kind;  ///< The problem's own names; "paper" is the paper's training distribution.
};

class Problem {
public:
    virtual ~Problem() = default;

    virtual const ProblemSpec& spec() const = 0;
    /// Whether the bytes of a file look like an instance of this problem, sound or damaged.
    virtual bool recognises(std::string_view bytes) const = 0;
    /// Throws InputError as "file:line: cause". The instance's name is the stem of `file`.
    virtual InstancePtr read(std::string_view bytes, const std::string& file) const = 0;
    virtual InstancePtr generate(const GenerateRequest& request) const = 0;
};

using ProblemPtr = std::shared_ptr<const Problem>;

}  // namespace coevo

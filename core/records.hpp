#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/statistics.hpp"
#include "core/writer.hpp"

// What a run stores. A reward is a trajectory's gain over its start, divided by the instance's
// reward scale: higher is better, also when the objective is minimised.
namespace coevo {

/// From 1, in order of admission.
using OperatorId = std::int64_t;
/// One operator for each component, in the problem's order.
using TeamIds = std::vector<OperatorId>;

enum class Role { training, validation, test };

/// OperatorRecord::action of an operator whose choices and constants were learned.
constexpr std::string_view tuned_action = "tuned";

/// "create", "tune", "redesign", "crossover" or "joint".
std::string_view action_name(Action action);
/// Rewards as points, which are per cent of the problem's scale.
Interval in_points(const Interval& rewards);
/// "3+8"
std::string team_name(const TeamIds& team);
void add(Usage& total, const Usage& more);

struct RunInfo {
    std::string problem;  ///< ProblemSpec::name
    std::string title;
    bool maximise = true;
    bool user_problem = false;  ///< Its folder is copied to problem/ in the run's.
    std::vector<std::string> components;
    std::vector<std::string> writers;  ///< Writer::name of each; a name may occur twice.
    std::vector<bool> writer_is_model;
    bool used_model = false;    ///< False: say that no language model was used.
    bool disjoint_sets = true;  ///< False: too few files, so the sets share instances.
    /// False: a CPU-time limit decided some result, or there is more than one of `builds`.
    bool repeatable = true;
    /// The build that began the run, then each that went on with it. The store fills this in.
    std::vector<std::string> builds;
    /// "running" (also after a kill), "finished", "interrupted", "failed", or the limit that
    /// stopped it: "max-cost", "max-tokens", "max-time", "stagnation" or "exhausted".
    std::string status = "running";
    /// The best known objectives of the test instances that have one, from --reference.
    std::vector<std::string> reference_names;
    std::vector<double> reference_values;
};

/// Seconds. All but `wall` are summed over work that overlaps.
struct TimeSplit {
    double wall = 0;
    double writing = 0;     ///< Waiting for replies.
    double validating = 0;  ///< Compiling and checking candidates.
    double training = 0;    ///< Trajectories on each of the three sets.
    double validation = 0;
    double test = 0;
    double in_operators = 0;  ///< CPU time inside operators' calls, in any of those.
};

struct GenerationRecord {
    int generation = 0;
    int candidates = 0;  ///< Attempts in this generation, repairs included.
    int rejected = 0;
    int trajectories = 0;
    int faults = 0;
    TeamIds leader;  ///< The best team on the training set.
    double leader_score = 0;
    TeamIds best;  ///< The best team so far that has passed the validation set.
    double best_reward = 0;
    double best_objective = 0;          ///< Its mean objective there.
    int best_since = 0;                 ///< The last generation that raised `best_reward`.
    std::optional<Interval> best_gain;  ///< Its lead there over the seed team.
    TeamIds seed_team;                  ///< The best team of seeds on the validation set.
    double seed_reward = 0;
    double seed_objective = 0;
    std::int64_t next_request = 1;
    TimeSplit time;
};

struct OperatorRecord {
    OperatorId id = 0;
    int component = 0;
    int born = 0;               ///< A generation.
    std::optional<int> pruned;  ///< Empty while it lives.
    std::string action;         ///< action_name(), "seed" or `tuned_action`.
    std::string writer;         ///< Empty for a seed.
    std::vector<OperatorId> parents;
    std::int64_t attempt = 0;  ///< The request that wrote it; 0 for a seed.
    std::string idea;          ///< A seed's is its name.
    std::string source;
    std::string written;  ///< If the tuner has set its constants: the source before that.
    std::string fingerprint;

    std::optional<double> score;  ///< Its latest estimate of the mean reward.
    /// Its lead over its first parent in its first generation, beside the same partners and on
    /// the same cases.
    std::optional<Interval> parent_lead;
    std::vector<std::string> findings;  ///< Where it won and lost then.
    std::vector<std::string> learned;   ///< What tuning changed, the most first.
    int rank = 0;                       ///< 1 is the best of its population.
    /// Whether it scored above all its parents in its first generation; empty without parents.
    std::optional<bool> beat_parents;
    int times_parent = 0;
    std::int64_t trajectories = 0;
    std::int64_t calls = 0;
    std::int64_t accepted = 0;
    double work_share_sum = 0;  ///< Over its trajectories.
    int faults = 0;
    std::string last_fault;
    /// The evidence behind `score`, as a count and a sum: rewards under the paper's scheme, leads
    /// over the leader under the pooled one, and standardised rewards in its control.
    std::int64_t credits = 0;
    double credit_sum = 0;

    double acceptance_rate() const { return calls > 0 ? double(accepted) / double(calls) : 0; }
    double work_share() const {
        return trajectories > 0 ? work_share_sum / double(trajectories) : 0;
    }
};

struct TeamRecord {
    TeamIds members;
    int generation = 0;           ///< The last one in which it was scored.
    std::optional<double> score;  ///< Its estimated mean reward on the training set.
    int trajectories = 0;         ///< Those behind `score`.
    int faults = 0;
    bool validated = false;
    double validation_reward = 0;
    double validation_objective = 0;
    int validation_faults = 0;
    std::vector<double> validation_rewards;  ///< By case.
};

struct StoredReply {
    std::string writer;
    Reply reply;
    std::string request;  ///< A digest of what it answered; empty in replies from release 1.
};

struct AttemptRecord {
    std::int64_t id = 0;  ///< WriteRequest::id
    int generation = 0;
    std::string action;
    std::string writer;
    std::vector<int> components;
    std::vector<OperatorId> parents;
    int repair = 0;                      ///< 0 for a first attempt.
    std::optional<Rejection> rejection;  ///< Empty when it gave an operator.
    std::string lesson;
    Reply reply;
};

struct WriterUsage {
    std::string writer;
    std::int64_t replies = 0;
    Usage usage;
};

/// One trajectory of each of the two teams, from the same start and seed.
struct TestCase {
    std::string instance;
    int restart = 0;
    double start = 0;  ///< Objectives. After a fault, that of the best solution before it.
    double seed = 0;
    double best = 0;
    bool seed_faulted = false;
    bool best_faulted = false;
    std::optional<double> gain;  ///< The best team's reward less the seed team's.
};

struct TestRecord {
    TeamIds seed_team;
    TeamIds best_team;
    std::vector<TestCase> cases;
    double seed_mean = 0;  ///< Mean objectives.
    double best_mean = 0;
    int wins = 0;  ///< Cases, as the best team sees them.
    int ties = 0;
    int losses = 0;
    int faults = 0;
    std::string fault;  ///< One of them, with its team and instance; the best team's if it has any.
    std::optional<Interval> gain;         ///< The best team's lead, over the instances.
    int trajectories = 0;                 ///< Of the final race, this test and the contributions.
    std::vector<std::string> final_race;  ///< How each finalist did, a line each.
    /// By component: what the best team loses without that operator. Empty if not measured.
    std::vector<Interval> contributions;
};

struct StoredInstance {
    std::string name;
    std::string text;  ///< Instance::text
};

struct SolvedInstance {
    StoredInstance instance;
    std::string solution;  ///< Instance::write_solution
    double objective = 0;
};

}  // namespace coevo

#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "core/evolution.hpp"
#include "core/run_record.hpp"
#include "tests/support/folders.hpp"

// A problem whose truth is known. An operator's source is a number, its quality, and perhaps a
// word; a trajectory gains the sum of its team's qualities, plus noise.
namespace coevo::test {

double quality(const std::string& source);
double quality(const Team& team);

class ToyProblem : public Problem {
public:
    /// Every component gets these seeds.
    ToyProblem(int components, bool maximise, const std::vector<std::string>& seeds);

    const ProblemSpec& spec() const override { return spec_; }
    bool recognises(std::string_view) const override { return true; }
    InstancePtr read(std::string_view bytes, const std::string& file) const override;
    InstancePtr generate(const GenerateRequest& request) const override;

private:
    ProblemSpec spec_;
};

/// Rejects a source that says "broken"; one that says "crashes" faults, and one that says
/// "fragile" does where `breaks` says so.
class ToyEvaluator : public Evaluator {
public:
    int slots() const override { return slot_count; }
    Verdict validate(const Candidate& candidate) override;
    TrajectoryResult run(const TrajectoryTask& task) override;
    /// Each operator spends all in a function that is named as its source.
    TeamProfile profile(const TrajectoryTask& task) override;

    int slot_count = 2;
    bool maximise = true;
    double noise = 0;             ///< Standard deviation from one trajectory to the next.
    double case_noise = 0;        ///< Likewise from one case to the next, for all teams alike.
    double rare_noise = 0;        ///< Likewise in one trajectory of eight.
    std::int64_t least_work = 0;  ///< Below this, no operator is called.
    std::function<bool(const TrajectoryTask&)> breaks;
    /// Called first, one call at a time.
    std::function<void(const TrajectoryTask&)> on_run;

private:
    std::mutex mutex_;
};

/// Four choices and four constants, which at best come to a quality of 8 times `weight`.
struct ToyFamily : Family {
    explicit ToyFamily(double weight = 1) : weight(weight) {}
    Variant make(Chooser& chooser) const override;
    std::optional<Code> open(std::string_view source) const override;

    double weight;
};

/// By default, answers with each parent's quality plus seeded noise.
class ToyWriter : public Writer {
public:
    std::string name() const override { return label; }
    bool is_model() const override { return model; }
    Reply ask(const WriteRequest& request) override;
    std::variant<Draft, Rejection> interpret(const WriteRequest& request,
                                             const Reply& reply) const override;

    std::vector<WriteRequest> requests() const;

    std::string label = "toy";
    bool model = true;
    double drift = 0;
    bool keep_requests = true;
    /// Called first, from many threads; what it returns, unless empty, is each component's source.
    std::function<std::string(const WriteRequest&)> script;

private:
    mutable std::mutex mutex_;
    std::vector<WriteRequest> requests_;
};

/// A run of the toy problem in a real run folder.
struct ToyRun {
    ToyRun();

    /// Starts the run or, with the present settings, continues it.
    void go(const std::function<void(const GenerationRecord&)>& on_generation = [](const auto&) {});
    RunRecord record() const { return RunRecord(folder.path()); }
    std::string history() const;
    Team best() const;

    int components = 2;
    std::vector<std::string> seeds{"1", "0.5"};
    Settings settings;
    ToyEvaluator evaluator;
    ToyWriter writer;
    std::vector<Writer*> writers{&writer};
    std::vector<FamilyForms> grammars;
    StopSource stop;  ///< Of the latest go().
    TempFolder folder;
};

}  // namespace coevo::test

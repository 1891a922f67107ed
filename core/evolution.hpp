#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "core/method/local_bandits.hpp"
#include "core/method/nursery.hpp"
#include "core/method/race.hpp"

namespace coevo {

/// What a run is doing right now.
struct Activity {
    const char* phase = "";
    int awaited_replies = 0;
    Usage usage;  ///< Of the whole run.
};

/// The method: cooperative co-evolution of one population of operators for each component.
/// Given the same replies, it takes the same course on any number of slots, stopped or not.
class Evolution {
public:
    Evolution(RunStore& store, const Problem& problem, Evaluator& evaluator,
              const std::vector<Writer*>& writers);

    /// Continues the stored run to its last generation or a limit, tests the best team and sets
    /// the run's status. Whatever it throws, the run can be continued by a new Evolution.
    void run(const std::function<void(const GenerationRecord&)>& on_generation);

    /// The last complete generation; its number is -1 when there is none.
    const GenerationRecord& completed() const { return completed_; }
    /// May be called from any thread.
    Activity activity() const;

private:
    /// Returns the status.
    std::string evolve(const std::function<void(const GenerationRecord&)>& on_generation);
    void initialise();
    void advance();

    void open_generation();
    void enrol_seeds();
    void choose_seed_team();
    void revalidate();
    void prune();
    void order_offspring();
    /// Returns the teams that were written as one.
    std::vector<TeamIds> admit(std::vector<Offspring> offspring);
    void credit();
    void update_best_team();
    void commit();

    RunStore& store_;
    const Settings settings_;
    const int components_;
    Evaluator& evaluator_;
    RunState state_;
    GenerationRecord completed_;

    GenerationLog log_;
    Stopwatch stopwatch_;
    std::vector<std::pair<std::size_t, TeamIds>> newcomers_;  ///< With their writer.
    std::atomic<const char*> phase_ = "checking";

    TaskPool pool_;
    Trials trials_;
    Arena arena_{state_, trials_, settings_};
    Race race_{state_, arena_, trials_, settings_, components_};
    LocalBandits local_bandits_{state_, arena_, trials_, settings_, components_};
    Selection& selection_;
    Limits limits_;
    Nursery nursery_;
};

}  // namespace coevo

#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

#include "core/method/best_team.hpp"
#include "core/method/breeder.hpp"
#include "core/method/contribution.hpp"
#include "core/method/race.hpp"

namespace coevo {

/// What a run is doing right now.
struct Activity {
    const char* phase = "";
    int awaited_replies = 0;
    Usage usage;                    ///< Of the whole run.
    std::int64_t trajectories = 0;  ///< That have ended in this phase,
    std::int64_t asked_for = 0;     ///< and that it has asked for so far.
};

/// The method: cooperative co-evolution of one population of operators for each component.
/// Given the same replies, it takes the same course on any number of slots, stopped or not.
class Evolution {
public:
    /// `grammars` are the composer's, by component; none if it does not write.
    Evolution(RunStore& store, const Problem& problem, Evaluator& evaluator,
              const std::vector<Writer*>& writers, std::vector<FamilyForms> grammars,
              const StopToken& stop);

    /// Continues the stored run to its last generation or a limit, chooses and tests the best team
    /// and sets the run's status. Whatever it throws, the run can be continued by a new Evolution.
    void run(const std::function<void(const GenerationRecord&)>& on_generation);

    /// The last complete generation; its number is -1 when there is none.
    const GenerationRecord& completed() const { return completed_; }
    /// May be called from any thread.
    Activity activity() const;

private:
    std::unique_ptr<Selection> make_selection();
    /// Returns the status.
    std::string evolve(const std::function<void(const GenerationRecord&)>& on_generation);
    void initialise();
    void advance();
    void conclude();

    void enter_phase(const char* phase);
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
    bool repeatable() const { return trials_.repeatable() && families_.repeatable(); }

    RunStore& store_;
    const Settings settings_;
    const int components_;
    RunState state_;
    GenerationRecord completed_;

    GenerationLog log_;
    Stopwatch stopwatch_;
    std::vector<std::pair<std::size_t, TeamIds>> newcomers_;  ///< With their writer.
    bool as_first_planned_ = true;  ///< Whether release 1 would have made this generation's orders.
    std::atomic<const char*> phase_ = "checking";
    std::atomic<std::int64_t> before_phase_ = 0;  ///< Trajectories.

    const StopSource stop_;
    TaskPool pool_;
    Trials trials_;
    Families families_;
    LeaveOneOut leave_one_out_;
    TeamEvaluator teams_{state_, trials_, families_, settings_};
    const Selection::Parts parts_{state_, teams_, trials_, settings_, components_};
    const std::unique_ptr<Selection> selection_ = make_selection();
    BestTeam best_{state_, store_, teams_, trials_.instances(Role::validation)};
    Limits limits_;
    Breeder breeder_;
    const PoolGuard guard_{pool_, stop_};
};

}  // namespace coevo

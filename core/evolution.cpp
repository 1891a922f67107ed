#include "core/evolution.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "core/instance_sets.hpp"
#include "core/method/briefing.hpp"
#include "core/method/final_race.hpp"
#include "core/method/final_test.hpp"
#include "core/method/local_bandits.hpp"
#include "core/method/pooled.hpp"
#include "core/method/populations.hpp"
#include "core/method/sampling.hpp"
#include "core/seeds.hpp"

namespace coevo {
namespace {

/// With neither a model nor a grammar, a founder would only be another copy of a seed.
Settings fitted(Settings settings, const ProblemSpec& spec, const std::vector<Writer*>& writers) {
    const auto has_grammar = [](const Component& component) { return !component.grammar.empty(); };
    if (std::ranges::none_of(writers, &Writer::is_model) &&
        std::ranges::none_of(spec.components, has_grammar))
        settings.breeding.founding = 0;
    return settings;
}

InstanceSets stored_sets(const RunStore& store, const Problem& problem, const StopToken& stop) {
    return read_sets({store.instances(Role::training), store.instances(Role::validation),
                      store.instances(Role::test)},
                     problem, stop);
}

}  // namespace

Evolution::Evolution(RunStore& store, const Problem& problem, Evaluator& evaluator,
                     const std::vector<Writer*>& writers, std::vector<FamilyForms> grammars,
                     const StopToken& stop)
    : store_(store),
      settings_(fitted(store.settings(), problem.spec(), writers)),
      components_(static_cast<int>(problem.spec().components.size())),
      state_(store.state()),
      completed_(state_.record),
      stop_(stop),
      pool_(evaluator.slots(), stop_.token()),
      trials_(stored_sets(store, problem, stop), problem, settings_, evaluator, pool_),
      families_(settings_.pooled() ? std::move(grammars) : std::vector<FamilyForms>(), evaluator,
                pool_),
      leave_one_out_(problem.spec(), trials_, families_),
      limits_(settings_.limits, store.usage()),
      breeder_(store, writers, families_, limits_, stop_) {
    if (Experience& known = state_.experience; known.writer_orders.size() != writers.size()) {
        as_first_planned_ = completed_.generation < 0;
        known.writer_orders = known.writer_improvements = std::vector(writers.size(), 0.0);
    }
}

std::unique_ptr<Selection> Evolution::make_selection() {
    if (settings_.selection.scheme == "race") return std::make_unique<Race>(parts_);
    if (settings_.selection.scheme == "paper") return std::make_unique<LocalBandits>(parts_);
    // With a model the control is tuned and raced like the method; only its prompts differ.
    if (!settings_.ablation.evolution && !store_.info().used_model)
        return std::make_unique<Sampling>(parts_, families_, store_.info());
    return std::make_unique<Pooled>(parts_, families_, store_.info(), leave_one_out_);
}

void Evolution::initialise() {
    open_generation();
    enrol_seeds();
    order_offspring();
    choose_seed_team();
    selection_->evaluate(admit(breeder_.finish()));
    credit();
    update_best_team();
    commit();
}

void Evolution::advance() {
    open_generation();
    prune();
    order_offspring();
    selection_->evaluate(admit(breeder_.finish()));
    credit();
    update_best_team();
    commit();
}

std::string Evolution::evolve(const std::function<void(const GenerationRecord&)>& on_generation) {
    families_.prepare();
    if (completed_.generation < 0) {
        initialise();
        on_generation(completed_);
    } else {
        revalidate();
    }
    const auto is_new = [&](const auto& entry) {
        return entry.second.born == completed_.generation;
    };
    try {
        while (completed_.generation < settings_.generations) {
            limits_.allow_generation(completed_, state_.teams.at(completed_.leader).validated);
            if (breeder_.exhausted() && std::ranges::none_of(state_.operators, is_new))
                return "exhausted";
            advance();
            on_generation(completed_);
        }
    } catch (const LimitReached& limit) {
        return limit.status;
    }
    return "finished";
}

void Evolution::conclude() {
    const Stopwatch stopwatch;
    enter_phase("the final race");
    const FinalRace race = settings_.pooled() ? run_final_race(store_, trials_, families_)
                                              : FinalRace{completed_.best};
    enter_phase("testing");
    const Team seed = store_.sources(completed_.seed_team);
    const Team best = store_.sources(race.winner);
    TestRow row = run_test(seed, best, trials_, settings_.pooled() ? &leave_one_out_ : nullptr);
    row.test.seed_team = completed_.seed_team;
    row.test.best_team = race.winner;
    row.test.final_race = race.lines;
    row.test.trajectories += race.trajectories;
    row.seconds += race.seconds;
    row.in_operators = trials_.take_operator_seconds();
    row.wall = stopwatch.seconds();
    stop_.token().throw_if_requested();
    store_.commit(row, race.faulted, repeatable());
}

void Evolution::run(const std::function<void(const GenerationRecord&)>& on_generation) {
    try {
        store_.set_status("running");
        const std::string status = evolve(on_generation);
        pool_.drop_spare();
        if (!store_.tested()) conclude();
        pool_.drain();
        store_.set_status(status);
    } catch (...) {
        stop_.request();
        if (const std::exception_ptr failure = breeder_.abandon()) std::rethrow_exception(failure);
        throw;
    }
}

Activity Evolution::activity() const {
    const auto [asked, ended] = trials_.progress();
    return {phase_, breeder_.awaited_replies(), limits_.spent(), ended - before_phase_,
            asked - before_phase_};
}

void Evolution::enter_phase(const char* phase) {
    before_phase_ = trials_.progress().second;
    phase_ = phase;
}

void Evolution::open_generation() {
    stop_.token().throw_if_requested();
    GenerationRecord& record = state_.record;
    ++record.generation;
    record.candidates = record.rejected = record.trajectories = record.faults = 0;
    record.time = {};
    log_ = {};
    newcomers_.clear();
    stopwatch_ = {};
    trials_.forget(selection_->first_case());
}

void Evolution::enrol_seeds() {
    const Seeds seeds = store_.seeds();
    std::vector<OperatorRecord> records;
    for (int component = 0; component < components_; ++component)
        for (const SeedOperator& seed : seeds[component])
            records.push_back({.component = component,
                               .action = "seed",
                               .idea = seed.name,
                               .source = seed.source,
                               .fingerprint = fingerprint_of(seed.source)});
    validate_stored(records, families_);
    for (OperatorRecord& record : records) enrol(state_, std::move(record));
}

/// The baseline of the final test: of the race's two best seed teams, the better in validation.
void Evolution::choose_seed_team() {
    enter_phase("racing the seeds");
    Race race(parts_);
    race.evaluate_all();
    race.credit();
    const TeamIds& leader = state_.record.leader;
    std::vector<TeamIds> finalists = teams_by_score(state_);
    std::erase(finalists, leader);
    finalists.insert(finalists.begin(), leader);
    finalists.resize(std::min<std::size_t>(finalists.size(), 2));
    best_.begin(finalists);
    enter_phase("breeding");
}

/// A run folder may come from anywhere, so none of its code runs unchecked.
void Evolution::revalidate() {
    std::vector<OperatorRecord> records;
    for (const auto& [id, record] : state_.operators)
        if (record.faults == 0) records.push_back(record);
    for (const TeamIds& team : {completed_.best, completed_.seed_team}) {
        const Team sources = store_.sources(team);
        for (int component = 0; component < components_; ++component)
            if (!state_.operators.contains(team[component]))
                records.push_back(
                    {.id = team[component], .component = component, .source = sources[component]});
    }
    validate_stored(records, families_);
}

void Evolution::prune() {
    as_first_planned_ = as_first_planned_ && stands(state_, state_.record.leader);
    for (const int component : evolving_components(store_.info().components, settings_)) {
        const std::optional<int> replaced = selection_->replaced(component);
        if (!replaced) continue;
        const int keep = settings_.breeding.population - *replaced;
        const auto living = std::ssize(population(state_, component));
        std::ranges::move(prune_population(state_, component, keep),
                          std::back_inserter(log_.pruned));
        if (std::ssize(population(state_, component)) < std::min<std::int64_t>(living, keep))
            as_first_planned_ = false;
    }
}

void Evolution::order_offspring() {
    enter_phase("breeding");
    // Which writer does best changes as the operators improve, so old results fade.
    constexpr double memory = 0.95;
    for (double& orders : state_.experience.writer_orders) orders *= memory;
    for (double& improvements : state_.experience.writer_improvements) improvements *= memory;

    std::vector<int> bred = evolving_components(store_.info().components, settings_);
    std::erase_if(bred, [&](int component) { return !selection_->replaced(component); });
    std::vector<Order> orders = plan_orders(state_, settings_, components_, bred);
    brief_models(orders, breeder_.writers(), state_, store_, trials_, selection_->first_case());
    if (state_.record.generation == 0)
        return breeder_.begin(orders, state_, as_first_planned_, [](const auto&) {});
    const Team leader = sources_of(state_, leading_team(state_, components_));
    breeder_.begin(orders, state_, as_first_planned_,
                   [this, leader](const std::vector<OperatorRecord>& operators) {
                       Team together = leader;
                       for (const OperatorRecord& record : operators) {
                           Team alone = leader;
                           alone[record.component] = together[record.component] = record.source;
                           selection_->anticipate(alone);
                       }
                       if (operators.size() > 1) selection_->anticipate(together);
                   });
    selection_->anticipate();
}

std::vector<TeamIds> Evolution::admit(std::vector<Offspring> all) {
    pool_.drop_spare();
    enter_phase("evaluating");
    GenerationRecord& record = state_.record;
    const TeamIds leader = leading_team(state_, components_);
    const auto has_twin = [&](const OperatorRecord& born) {
        return std::ranges::any_of(population(state_, born.component), [&](const auto* other) {
            return other->fingerprint == born.fingerprint;
        });
    };
    std::vector<TeamIds> born_together;
    for (Offspring& offspring : all) {
        if (std::erase_if(offspring.operators, has_twin) > 0 && offspring.operators.empty())
            offspring.attempts.back().rejection = {"repeat", "another reply held the same code"};
        TeamIds team = leader;
        TeamIds& ids = newcomers_.emplace_back(offspring.writer, TeamIds()).second;
        for (const OperatorRecord& born : offspring.operators)
            ids.push_back(team[born.component] = enrol(state_, born));
        if (ids.size() > 1) born_together.push_back(team);
        learn_lessons(state_.experience, settings_, offspring.attempts, offspring.lessons);
        for (AttemptRecord& attempt : offspring.attempts) {
            ++record.candidates;
            if (attempt.rejection) ++record.rejected;
            log_.attempts.push_back(std::move(attempt));
        }
        record.time.writing += offspring.time.writing;
        record.time.validating += offspring.time.validating;
    }
    return born_together;
}

/// An order counts for its writer when an operator beats its parents or, having none, will survive.
void Evolution::credit() {
    selection_->credit();
    std::ranges::move(selection_->take_pruned(), std::back_inserter(log_.pruned));
    const int survivors = settings_.breeding.population - settings_.breeding.prune;
    for (const auto& [writer, ids] : newcomers_) {
        bool improved = false;
        for (const OperatorId id : ids) {
            OperatorRecord& born = state_.operators.at(id);
            const auto beaten = [&](OperatorId parent_id) {
                const OperatorRecord& parent = state_.operators.at(parent_id);
                return parent.component != born.component || born.score > parent.score;
            };
            if (settings_.pooled() && born.parent_lead)
                born.beat_parents = born.parent_lead->mean > 0;
            else if (!born.parents.empty())
                born.beat_parents = std::ranges::all_of(born.parents, beaten);
            improved = improved || born.beat_parents.value_or(born.score && born.rank <= survivors);
        }
        if (improved) ++state_.experience.writer_improvements[writer];
    }
}

void Evolution::update_best_team() {
    enter_phase("validating");
    best_.update(selection_->wants_validation());
}

void Evolution::commit() {
    // The signal may also have reached a trajectory and changed its result.
    stop_.token().throw_if_requested();
    state_.record.time.in_operators = trials_.take_operator_seconds();
    state_.record.time.wall = stopwatch_.seconds();
    store_.commit(state_, log_, repeatable());
    completed_ = state_.record;
}

}  // namespace coevo

#include "core/evolution.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "core/instance_sets.hpp"
#include "core/method/final_test.hpp"
#include "core/method/populations.hpp"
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

}  // namespace

Evolution::Evolution(RunStore& store, const Problem& problem, Evaluator& evaluator,
                     const std::vector<Writer*>& writers)
    : store_(store),
      settings_(fitted(store.settings(), problem.spec(), writers)),
      components_(static_cast<int>(problem.spec().components.size())),
      evaluator_(evaluator),
      state_(store.state()),
      completed_(state_.record),
      pool_(evaluator.slots()),
      trials_(read_sets(store, problem), problem.spec().maximise, settings_, evaluator, pool_),
      selection_(settings_.selection.scheme == "race" ? static_cast<Selection&>(race_)
                                                      : local_bandits_),
      limits_(settings_.limits, store.usage()),
      nursery_(store, writers, evaluator, pool_, limits_) {
    if (Experience& known = state_.experience; known.writer_orders.size() != writers.size())
        known.writer_orders = known.writer_improvements = std::vector(writers.size(), 0.0);
}

void Evolution::initialise() {
    open_generation();
    enrol_seeds();
    order_offspring();
    choose_seed_team();
    selection_.evaluate(admit(nursery_.finish()));
    credit();
    update_best_team();
    commit();
}

void Evolution::advance() {
    open_generation();
    prune();
    order_offspring();
    selection_.evaluate(admit(nursery_.finish()));
    credit();
    update_best_team();
    commit();
}

std::string Evolution::evolve(const std::function<void(const GenerationRecord&)>& on_generation) {
    if (completed_.generation < 0) {
        initialise();
        on_generation(completed_);
    } else {
        revalidate();
    }
    try {
        while (completed_.generation < settings_.generations) {
            limits_.allow_generation(completed_);
            advance();
            on_generation(completed_);
        }
    } catch (const LimitReached& limit) {
        return limit.status;
    }
    return "finished";
}

void Evolution::run(const std::function<void(const GenerationRecord&)>& on_generation) {
    try {
        store_.set_status("running");
        const std::string status = evolve(on_generation);
        pool_.drop_spare();
        phase_ = "testing";
        if (!store_.tested()) run_final_test(completed_, trials_, store_);
        pool_.drain();
        store_.set_status(status);
    } catch (...) {
        // The interrupt flag is what makes writers and the evaluator return promptly.
        set_interrupt(true);
        const std::exception_ptr failure = nursery_.abandon();
        pool_.drop_spare();
        pool_.drain();
        set_interrupt(false);
        if (failure) std::rethrow_exception(failure);
        throw;
    }
}

Activity Evolution::activity() const {
    return {phase_, nursery_.awaited_replies(), limits_.spent()};
}

void Evolution::open_generation() {
    throw_if_interrupted();
    GenerationRecord& record = state_.record;
    ++record.generation;
    record.candidates = record.rejected = record.trajectories = record.faults = 0;
    record.time = {};
    log_ = {};
    newcomers_.clear();
    stopwatch_ = {};
    trials_.forget(selection_.first_case());
}

void Evolution::enrol_seeds() {
    const Seeds seeds = store_.seeds();
    std::vector<OperatorRecord> records;
    for (int component = 0; component < components_; ++component)
        for (const SeedOperator& seed : seeds[component])
            records.push_back({.component = component,
                               .action = "seed",
                               .idea = seed.name,
                               .source = seed.source});
    validate_stored(records, evaluator_, pool_);
    for (OperatorRecord& record : records) enrol(state_, std::move(record));
}

/// The baseline of the final test: of the race's two best seed teams, the better in validation.
void Evolution::choose_seed_team() {
    phase_ = "racing the seeds";
    race_.evaluate_all();
    race_.credit();
    GenerationRecord& record = state_.record;
    std::vector<TeamIds> finalists = teams_by_score(state_);
    std::erase(finalists, record.leader);
    finalists.insert(finalists.begin(), record.leader);
    finalists.resize(std::min<std::size_t>(finalists.size(), 2));
    arena_.validate(finalists);
    const TeamRecord& best = state_.teams.at(std::ranges::max(finalists, {}, [&](const auto& team) {
        const TeamRecord& each = state_.teams.at(team);
        return std::pair(-each.validation_faults, each.validation_reward);
    }));
    record.best = record.seed_team = best.members;
    record.best_reward = record.seed_reward = best.validation_reward;
    record.best_objective = record.seed_objective = best.validation_objective;
    phase_ = "breeding";
}

/// A run folder may come from anywhere, so none of its code runs unchecked.
void Evolution::revalidate() {
    std::vector<OperatorRecord> records;
    for (const auto& [id, record] : state_.operators) records.push_back(record);
    for (const TeamIds& team : {completed_.best, completed_.seed_team}) {
        const Team sources = store_.sources(team);
        for (int component = 0; component < components_; ++component)
            if (!state_.operators.contains(team[component]))
                records.push_back(
                    {.id = team[component], .component = component, .source = sources[component]});
    }
    validate_stored(records, evaluator_, pool_);
}

void Evolution::prune() {
    const int keep = settings_.breeding.population - settings_.breeding.prune;
    for (const int component : evolving_components(store_.info().components, settings_))
        std::ranges::move(prune_population(state_, component, keep),
                          std::back_inserter(log_.pruned));
}

void Evolution::order_offspring() {
    phase_ = "breeding";
    // Which writer does best changes as the operators improve, so old results fade.
    constexpr double memory = 0.95;
    for (double& orders : state_.experience.writer_orders) orders *= memory;
    for (double& improvements : state_.experience.writer_improvements) improvements *= memory;

    const std::vector<Order> orders = plan_orders(state_, settings_, store_.info().components);
    if (state_.record.generation == 0) return nursery_.begin(orders, state_, [](const auto&) {});
    const Team leader = sources_of(state_, leading_team(state_, components_));
    nursery_.begin(orders, state_, [this, leader](const std::vector<OperatorRecord>& operators) {
        Team together = leader;
        for (const OperatorRecord& record : operators) {
            Team alone = leader;
            alone[record.component] = together[record.component] = record.source;
            selection_.anticipate(alone);
        }
        if (operators.size() > 1) selection_.anticipate(together);
    });
    selection_.anticipate();
}

std::vector<TeamIds> Evolution::admit(std::vector<Offspring> all) {
    pool_.drop_spare();
    phase_ = "evaluating";
    GenerationRecord& record = state_.record;
    std::vector<std::string>& lessons = state_.experience.lessons;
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
        for (AttemptRecord& attempt : offspring.attempts) {
            ++record.candidates;
            if (attempt.rejection) ++record.rejected;
            if (!attempt.lesson.empty()) {
                std::erase(lessons, attempt.lesson);
                lessons.push_back(attempt.lesson);
            }
            log_.attempts.push_back(std::move(attempt));
        }
        record.time.writing += offspring.time.writing;
        record.time.validating += offspring.time.validating;
    }
    while (std::ssize(lessons) > settings_.breeding.lessons) lessons.erase(lessons.begin());
    return born_together;
}

/// An order counts for its writer when an operator beats its parents or, having none, will survive.
void Evolution::credit() {
    selection_.credit();
    const int survivors = settings_.breeding.population - settings_.breeding.prune;
    for (const auto& [writer, ids] : newcomers_) {
        bool improved = false;
        for (const OperatorId id : ids) {
            OperatorRecord& born = state_.operators.at(id);
            const auto beaten = [&](OperatorId parent_id) {
                const OperatorRecord& parent = state_.operators.at(parent_id);
                return parent.component != born.component || born.score > parent.score;
            };
            if (!born.parents.empty())
                born.beat_parents = std::ranges::all_of(born.parents, beaten);
            improved = improved || born.beat_parents.value_or(born.score && born.rank <= survivors);
        }
        if (improved) ++state_.experience.writer_improvements[writer];
    }
}

void Evolution::update_best_team() {
    phase_ = "validating";
    GenerationRecord& record = state_.record;
    arena_.validate({record.leader});
    const TeamRecord& leader = state_.teams.at(record.leader);
    if (leader.validation_faults > 0 || leader.validation_reward <= record.best_reward) return;
    record.best = record.leader;
    record.best_reward = leader.validation_reward;
    record.best_objective = leader.validation_objective;
    record.best_since = record.generation;
}

void Evolution::commit() {
    throw_if_interrupted();  // The signal may also have reached a trajectory and changed its
                             // result.
    state_.record.time.wall = stopwatch_.seconds();
    store_.commit(state_, log_, arena_.repeatable());
    completed_ = state_.record;
}

}  // namespace coevo

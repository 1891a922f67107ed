#include "core/method/evidence.hpp"
#include "core/method/pooled.hpp"
#include "core/method/populations.hpp"
#include "core/tuning/literals.hpp"

// The part of the pooled scheme that decides what is tuned, and makes operators of the result.
namespace coevo {

/// A model's constants are guesses, and a good idea should not die of a bad one.
void Pooled::tune_briefly(const TeamIds& team, Random& random) {
    std::vector<Learner> learners;
    std::vector<OperatorRecord*> tuned;
    for (const OperatorId id : team) {
        OperatorRecord& record = state_.operators.at(id);
        Learner& learner = learners.emplace_back(fixed(id));
        if (!is_new(id) || !by_model(record) || settings_.tuning.variants == 0 ||
            state_.beliefs.contains(families_.name_of(record)))
            continue;
        const NamedFamily own = families_.of(record);
        if (!own.family) continue;
        learner = {own.family, &state_.beliefs[own.name]};
        tuned.push_back(&record);
    }
    if (tuned.empty()) return;
    tuner_.tune([&] { return learners; }, first_case(), (learning_cases() + 1) / 2, random)
        .book(state_.record);
    for (OperatorRecord* record : tuned) {
        const Learner& learner = learners[record->component];
        BestChooser chooser(*learner.beliefs);
        std::string source = learner.family->make(chooser).source;
        if (source == record->source || std::holds_alternative<Rejection>(families_.validate(
                                            record->component, source, Origin::writer)))
            continue;
        record->written = std::exchange(record->source, std::move(source));
        record->learned = changed_literals(record->written, record->source);
    }
}

std::vector<std::vector<NamedFamily>> Pooled::tune_leader(Random& random) {
    std::vector<std::vector<NamedFamily>> learning(components_);
    std::vector<int> learners;
    for (int component = 0; component < components_; ++component) {
        if (!evolves(component) || settings_.tuning.variants == 0) continue;
        // The grammar goes on learning while other code leads, since it may yet pass that.
        const NamedFamily grammar = families_.grammar(component);
        if (grammar.family) learning[component].push_back(grammar);
        const OperatorRecord& member = state_.operators.at(predecessor_[component]);
        if (!grammar.family || (state_.record.generation > 0 && !by_composer(member)))
            if (const NamedFamily own = families_.of(member); own.family)
                learning[component].push_back(own);
        if (!learning[component].empty()) learners.push_back(component);
    }
    if (learners.empty()) return learning;
    const auto team = [&] {
        const bool alone = settings_.ablation.random_pairing;
        const int chosen = learners[random.below(learners.size())];
        std::vector<Learner> members;
        for (int component = 0; component < components_; ++component) {
            const std::vector<NamedFamily>& options = learning[component];
            if (alone && component != chosen) {
                const auto partners = standing_population(state_, component);
                members.push_back(fixed(partners[random.below(partners.size())]->id));
            } else if (options.empty()) {
                members.push_back(fixed(predecessor_[component]));
            } else {
                const NamedFamily& drawn = options[random.below(options.size())];
                members.push_back({drawn.family, &state_.beliefs[drawn.name]});
            }
        }
        return members;
    };
    tuner_.tune(team, first_case(), learning_cases(), random).book(state_.record);
    return learning;
}

OperatorId Pooled::believed_best(int component, const NamedFamily& family) {
    BestChooser chooser(state_.beliefs[family.name]);
    const Variant best = family.family->make(chooser);
    const OperatorRecord* parent = nullptr;
    for (const OperatorRecord* record : population(state_, component)) {
        if (record->source == best.source) return record->faults == 0 ? record->id : 0;
        if (!parent && families_.name_of(*record) == family.name &&
            (record->action == tuned_action || record->id == predecessor_[component]))
            parent = record;
    }
    if (std::holds_alternative<Rejection>(
            families_.validate(component, best.source, Origin::stored)))
        return 0;
    OperatorRecord record = record_of(component, best, tuned_action);
    if (parent) record.parents = {parent->id};
    if (family.name == families_.grammar(component).name) {
        record.learned = chooser.findings();
    } else if (parent) {
        // It is still its writer's operator.
        record.writer = parent->writer;
        record.attempt = parent->attempt;
        record.idea = parent->idea;
        record.findings = comparisons_of(*parent);
        record.written = parent->written.empty() ? parent->source : parent->written;
        record.learned = changed_literals(record.written, record.source);
    }
    return enrol(state_, std::move(record));
}

std::vector<TeamIds> Pooled::succeed(const std::vector<std::vector<NamedFamily>>& learned) {
    TeamIds& leader = state_.record.leader;
    std::map<int, OperatorId> others;
    for (int component = 0; component < components_; ++component)
        for (const NamedFamily& family : learned[component]) {
            const OperatorId best = believed_best(component, family);
            if (best == 0) continue;
            const bool own =
                families_.name_of(state_.operators.at(predecessor_[component])) == family.name;
            (own ? leader[component] : others[component]) = best;
        }
    std::vector<TeamIds> teams{predecessor_};
    for (const auto& [component, id] : others) {
        teams.front()[component] = id;
        teams.push_back(with_member(predecessor_, component, id));
    }
    return teams;
}

}  // namespace coevo

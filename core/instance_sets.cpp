#include "core/instance_sets.hpp"

#include <algorithm>
#include <set>

#include "core/method/streams.hpp"

namespace coevo {
namespace {

std::vector<StoredInstance> generated(const Problem& problem, const Settings& settings, int role,
                                      const StopToken& stop) {
    const Settings::Instances& wanted = settings.instances;
    const int count =
        std::array{wanted.train_count, wanted.validation_count, wanted.test_count}[role];
    std::vector<StoredInstance> instances;
    for (int index = 0; index < count; ++index) {
        stop.throw_if_requested();
        const InstancePtr instance =
            problem.generate(instance_request(settings, static_cast<Role>(role), index));
        instances.push_back({instance->name(), instance->text()});
    }
    return instances;
}

/// Each empty set gets a quarter of the training set or, when that has too few, a copy of it.
void split_training(StoredSets& sets, std::uint64_t seed) {
    std::vector<StoredInstance>& training = sets[0];
    std::ranges::sort(training, {},
                      [](const auto& each) { return std::tie(each.name, each.text); });
    Random(seed, Stream::split).shuffle(training);
    const std::size_t share = std::max<std::size_t>(1, training.size() / 4);
    for (std::vector<StoredInstance>* set : {&sets[2], &sets[1]}) {
        if (!set->empty()) continue;
        set->assign(training.end() - static_cast<std::ptrdiff_t>(share), training.end());
        if (training.size() > share) training.resize(training.size() - share);
    }
}

}  // namespace

void resolve_defaults(Settings& settings, const ProblemSpec& spec) {
    if (settings.instances.sizes.empty()) settings.instances.sizes = spec.training_sizes;
    if (settings.trajectory.work_per_size == 0)
        settings.trajectory.work_per_size = spec.work_per_size;
    // A grammar's operators gain far more from pooled trajectories than from breeding.
    const bool only_grammars =
        settings.pooled() && settings.llm == std::vector<std::string>{"composer"} &&
        std::ranges::none_of(spec.components, &std::string::empty, &Component::grammar);
    if (int& prune = settings.breeding.prune; prune == 0)
        prune = only_grammars ? 1 : std::min(2, settings.breeding.population - 1);
}

ChosenSets choose_sets(const Problem& problem, const Settings& settings, const InstanceSets& given,
                       const StopToken& stop) {
    ChosenSets chosen;
    StoredSets& sets = chosen.sets;
    for (int role = 0; role < 3; ++role) {
        std::set<std::string> texts;
        for (const InstancePtr& instance : given[role])
            if (const auto [text, is_new] = texts.insert(instance->text()); is_new)
                sets[role].push_back({instance->name(), *text});
    }
    chosen.split = !sets[0].empty() && (sets[1].empty() || sets[2].empty());
    if (chosen.split) split_training(sets, settings.seed);
    std::map<std::string_view, int> roles;
    for (int role = 0; role < 3; ++role) {
        if (sets[role].empty()) sets[role] = generated(problem, settings, role, stop);
        for (const StoredInstance& instance : sets[role])
            if (roles.emplace(instance.text, role).first->second != role) chosen.disjoint = false;
    }
    return chosen;
}

InstanceSets read_sets(const StoredSets& texts, const Problem& problem, const StopToken& stop) {
    InstanceSets sets;
    for (int role = 0; role < 3; ++role)
        for (const StoredInstance& stored : texts[role]) {
            stop.throw_if_requested();
            sets[role].push_back(problem.read(stored.text, stored.name + problem.spec().extension));
        }
    return sets;
}

}  // namespace coevo

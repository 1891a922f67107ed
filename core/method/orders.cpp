#include "core/method/orders.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "core/method/bandits.hpp"
#include "core/method/evidence.hpp"
#include "core/method/populations.hpp"
#include "core/method/streams.hpp"

namespace coevo {
namespace {

class Planner {
public:
    Planner(RunState& state, const Settings& settings, int components)
        : state_(state),
          settings_(settings),
          leader_(leading_team(state, components)),
          random_(settings.seed, Stream::breeding, state.record.generation) {}

    std::vector<Order> plan(const std::vector<int>& evolving) {
        const Settings::Breeding& weights = settings_.breeding;
        std::vector<Order> orders;
        for (int size = 1; size < weights.population; ++size) {
            std::vector<int> vacant = evolving;
            std::erase_if(vacant, [&](int component) {
                return std::ssize(population(state_, component)) > size;
            });
            if (vacant.empty()) continue;
            const bool from_nothing = wants_founder();
            if (!from_nothing && settings_.ablation.joint && vacant.size() > 1 &&
                chance(weights.joint, weights.mutation + weights.crossover)) {
                orders.push_back(joint_crossover(vacant));
                continue;
            }
            for (const int component : vacant) {
                if (from_nothing)
                    orders.push_back(order(Action::create, {component}, {}));
                else if (chance(weights.crossover, weights.mutation) &&
                         population(state_, component).size() > 1)
                    orders.push_back(crossover(component));
                else
                    orders.push_back(mutation(component));
            }
        }
        return orders;
    }

private:
    bool chance(double weight, double against) {
        return random_.uniform() * (weight + against) < weight;
    }

    /// Generation 0 has room for few new operators. Without more founders, a run would descend
    /// from the best of those and do worse than one with no evolution.
    bool wants_founder() {
        const int generation = state_.record.generation;
        const int founding = settings_.breeding.founding;
        if (generation == 0 || !settings_.ablation.evolution) return true;
        return founding > 0 && chance(founding, generation);
    }

    /// Half of the mutations tune a parent of the upper half, chosen by a tournament of two; the
    /// others redesign one of the lower half.
    Order mutation(int component) {
        const auto ranked = population(state_, component);
        const std::size_t half = (ranked.size() + 1) / 2;
        const std::size_t first = random_.below(half);
        const std::size_t second = random_.below(half);
        if (chance(1, 1))
            return order(Action::tune, {component}, {ranked[std::min(first, second)]});
        return order(Action::redesign, {component}, {ranked[ranked.size() - 1 - first]});
    }

    Order crossover(int component) {
        auto parents = by_ucb1(population(state_, component), settings_.breeding.exploration);
        parents.resize(2);
        std::ranges::sort(parents, {}, &OperatorRecord::rank);
        for (OperatorRecord* parent : parents) ++parent->times_parent;
        return order(Action::crossover, {component}, parents);
    }

    Order joint_crossover(const std::vector<int>& components) {
        std::vector<OperatorRecord*> parents;
        for (const int component : components)
            parents.push_back(&state_.operators.at(leader_[component]));
        return order(Action::joint, components, parents);
    }

    Order order(Action action, const std::vector<int>& components,
                const std::vector<OperatorRecord*>& parents) {
        const auto among = [](const auto& list, auto item) {
            return std::ranges::find(list, item) != list.end();
        };
        Order order{.request = {.action = action,
                                .components = components,
                                .tools = settings_.ablation.tools,
                                .shared = settings_.ablation.shared}};
        if (!settings_.ablation.evolution) {
            // The control's candidates are independent: nothing that was measured reaches them.
            order.writer = random_.below(state_.experience.writer_orders.size());
            return order;
        }
        order.writer = choose_writer(state_.experience, random_);
        WriteRequest& request = order.request;
        request.lessons = state_.experience.lessons;
        request.failed_ideas = state_.experience.failed_ideas;
        constexpr int patience = 3;
        request.stalled = settings_.pooled() && action != Action::tune &&
                          state_.record.generation - state_.experience.last_win > patience;
        for (const OperatorRecord* parent : parents) {
            order.parents.push_back(parent->id);
            request.parents.push_back(view_of(state_, *parent));
        }
        for (int component = 0; component < std::ssize(leader_); ++component) {
            if (!among(components, component)) {
                request.partners.push_back(
                    view_of(state_, state_.operators.at(leader_[component])));
                continue;
            }
            for (OperatorRecord* other : population(state_, component))
                if (!among(parents, other)) request.others.push_back(view_of(state_, *other));
        }
        return order;
    }

    RunState& state_;
    const Settings& settings_;
    const TeamIds leader_;
    Random random_;
};

}  // namespace

std::vector<int> evolving_components(const std::vector<std::string>& components,
                                     const Settings& settings) {
    const std::vector<std::string>& frozen = settings.ablation.freeze;
    for (const std::string& name : frozen)
        if (std::ranges::find(components, name) == components.end())
            throw InputError(fmt::format("ablation.freeze names '{}', but the components are {}",
                                         name, fmt::join(components, ", ")));
    std::vector<int> evolving;
    for (int component = 0; component < std::ssize(components); ++component)
        if (std::ranges::find(frozen, components[component]) == frozen.end())
            evolving.push_back(component);
    if (evolving.empty()) throw InputError("ablation.freeze leaves no component to evolve");
    return evolving;
}

std::vector<Order> plan_orders(RunState& state, const Settings& settings, int components,
                               const std::vector<int>& bred) {
    std::vector<Order> orders = Planner(state, settings, components).plan(bred);
    std::int64_t& next = state.record.next_request;
    for (Order& order : orders) order.request.id = next++;
    next += std::ssize(orders) * settings.breeding.repairs;
    return orders;
}

std::string request_digest(const WriteRequest& request) {
    std::string text =
        fmt::format("{} {}", action_name(request.action), fmt::join(request.components, " "));
    const auto add = [&](const std::string& part) {
        text += fmt::format("\n{} {}", part.size(), part);
    };
    for (const auto* views : {&request.parents, &request.partners})
        for (const OperatorView& view : *views) add(view.source);
    if (request.failed) {
        add(request.failed->rejection.stage);
        add(request.failed->reply);
    }
    return digest(text);
}

}  // namespace coevo

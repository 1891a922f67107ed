#include "llm/composer/variation.hpp"

#include <algorithm>

namespace coevo::llm {
namespace {

constexpr int free_recursion = 3;  // Nested recursive rules that may choose freely.
// One change to a large tree often hits unused code, or matters less than a race can measure.
constexpr int nodes_per_change = 10;

template <class Node>
void flatten(Node& node, std::vector<Node*>& nodes) {
    nodes.push_back(&node);
    for (Node& child : node.children) flatten(child, nodes);
}

template <class Node>
std::vector<Node*> nodes_of(Node& tree) {
    std::vector<Node*> nodes;
    flatten(tree, nodes);
    return nodes;
}

void set_value(Derivation& constant, double value) {
    const Hole& hole = constant.hole;
    value = hole.kind == Hole::integer ? std::round(value) : rounded(value);
    constant.value = std::clamp(value, hole.low, hole.high);
}

double random_value(const Hole& hole, Dice& dice) {
    if (hole.kind == Hole::log) return dice.log_uniform(hole.low, hole.high);
    if (hole.kind == Hole::real) return hole.low + dice.uniform() * (hole.high - hole.low);
    return hole.low + std::floor(dice.uniform() * (hole.high - hole.low + 1));
}

Derivation grow_at(const Grammar& grammar, const Hole& hole, int recursion, Dice& dice) {
    Derivation node{hole};
    if (node.is_constant()) {
        set_value(node, random_value(hole, dice));
        return node;
    }
    const Rule& rule = grammar.rule(hole.rule_index);
    node.alternative = static_cast<int>(dice.weighted(weights_at(grammar, rule, recursion)));
    for (const Hole& inner : chosen(grammar, node).holes)
        node.children.push_back(
            grow_at(grammar, inner, recursion + (rule.recursive ? 1 : 0), dice));
    return node;
}

void nudge(Derivation& constant, Dice& dice) {
    const Hole& hole = constant.hole;
    const double old = constant.value;
    if (hole.kind == Hole::log) {
        const double reach = std::sqrt(std::sqrt(hole.high / hole.low));
        set_value(constant, old * dice.log_uniform(1 / reach, reach));
    } else {
        const double first = dice.uniform();
        double step = (first - dice.uniform()) * 0.35 * (hole.high - hole.low);
        if (hole.kind == Hole::integer && std::abs(step) < 1) step = step < 0 ? -1 : 1;
        set_value(constant, old + step);
    }
    if (constant.value == old) set_value(constant, random_value(hole, dice));
}

}  // namespace

std::vector<double> weights_at(const Grammar& grammar, const Rule& rule, int recursion) {
    const bool must_end = rule.recursive && recursion >= free_recursion;
    std::vector<double> weights;
    for (const Alternative& alternative : rule.alternatives) {
        const bool deepens =
            std::any_of(alternative.holes.begin(), alternative.holes.end(), [&](const Hole& inner) {
                return inner.kind == Hole::rule && grammar.rule(inner.rule_index).recursive &&
                       grammar.rule(inner.rule_index).height >= rule.height;
            });
        weights.push_back(must_end && deepens ? 0 : alternative.weight);
    }
    return weights;
}

Derivation grow(const Grammar& grammar, const Hole& hole, Dice& dice) {
    return grow_at(grammar, hole, 0, dice);
}

bool nudge_constants(Derivation& tree, Dice& dice) {
    std::vector<Derivation*> constants = nodes_of(tree);
    std::erase_if(constants, [](const Derivation* node) {
        return !node->is_constant() || node->hole.low == node->hole.high;
    });
    if (constants.empty()) return false;
    for (std::size_t left = 1 + dice.below(3); left > 0; --left)
        nudge(*constants[dice.below(constants.size())], dice);
    return true;
}

bool switch_choice(const Grammar& grammar, Derivation& tree, bool large, Dice& dice) {
    std::vector<Derivation*> choices = nodes_of(tree);
    std::erase_if(choices, [&](const Derivation* node) {
        return node->is_constant() || grammar.rule(node->hole.rule_index).alternatives.size() < 2;
    });
    if (choices.empty()) return false;
    std::vector<double> weights;
    for (const Derivation* node : choices)
        weights.push_back(large ? node->size() : 1 / std::sqrt(node->size()));
    Derivation& node = *choices[dice.weighted(weights)];

    weights.clear();
    for (const Alternative& alternative : grammar.rule(node.hole.rule_index).alternatives)
        weights.push_back(alternative.weight);
    weights[node.alternative] = 0;
    Derivation next{node.hole, 0, static_cast<int>(dice.weighted(weights))};

    // The old subtree itself is a spare part, so that a recursive rule can wrap it.
    std::vector<Derivation> spares{node};
    spares.insert(spares.end(), node.children.begin(), node.children.end());
    for (const Hole& hole : chosen(grammar, next).holes) {
        const auto spare = std::find_if(spares.begin(), spares.end(),
                                        [&](const Derivation& old) { return old.hole == hole; });
        if (spare == spares.end() || (large && dice.chance(0.3))) {
            next.children.push_back(grow_at(grammar, hole, 1, dice));
        } else {
            next.children.push_back(std::move(*spare));
            spares.erase(spare);
        }
    }
    node = std::move(next);
    return true;
}

void perturb(const Grammar& grammar, Derivation& tree, Dice& dice) {
    for (int left = 1 + tree.size() / nodes_per_change; left > 0; --left) {
        const bool switched = dice.chance(0.5) && switch_choice(grammar, tree, false, dice);
        if (!switched && !nudge_constants(tree, dice)) switch_choice(grammar, tree, false, dice);
    }
}

bool graft(const Grammar& grammar, Derivation& tree, const Grammar& donor_grammar,
           const Derivation& donor, Dice& dice) {
    std::vector<std::pair<Derivation*, Derivation>> grafts;
    std::vector<double> weights;
    const std::vector<Derivation*> sites = nodes_of(tree);
    for (const Derivation* part : nodes_of(donor)) {
        if (part->is_constant() || part == &donor) continue;
        const Hole hole{Hole::rule, grammar.find(donor_grammar.rule(part->hole.rule_index).name)};
        if (hole.rule_index < 0) continue;
        const std::optional<Derivation> copy =
            read_spelling(grammar, hole, spell(donor_grammar, *part));
        for (Derivation* site : sites) {
            if (!copy || site->hole != hole || *site == *copy) continue;
            grafts.emplace_back(site, *copy);
            weights.push_back(std::sqrt(copy->size()));
        }
    }
    if (grafts.empty()) return false;
    auto& [site, copy] = grafts[dice.weighted(weights)];
    *site = std::move(copy);
    return true;
}

void blend(Derivation& tree, const Derivation& other, Dice& dice) {
    if (tree.hole != other.hole) return;
    if (tree.alternative != other.alternative) {
        if (dice.chance(0.5)) tree = other;
        return;
    }
    if (tree.is_constant() && dice.chance(0.5)) {
        const double middle = tree.hole.kind == Hole::log ? std::sqrt(tree.value * other.value)
                                                          : (tree.value + other.value) / 2;
        set_value(tree, dice.chance(0.5) ? other.value : middle);
    }
    for (std::size_t i = 0; i < tree.children.size(); ++i)
        blend(tree.children[i], other.children[i], dice);
}

}  // namespace coevo::llm

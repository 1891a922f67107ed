#pragma once

#include <algorithm>
#include <set>

#include "core/problem.hpp"
#include "llm/composer/variation.hpp"

namespace coevo::test {

using Choices = std::set<std::pair<int, int>>;

inline void collect(const llm::Derivation& node, Choices& choices) {
    if (node.is_constant()) return;
    choices.emplace(node.hole.rule_index, node.alternative);
    for (const llm::Derivation& child : node.children) collect(child, choices);
}

/// A few operators that between them use every alternative that 500 random derivations reach.
inline std::vector<std::string> covering_operators(const Component& component, const char* start) {
    const llm::Grammar grammar(component.grammar, component.name);
    llm::Dice dice(1);
    std::vector<std::pair<llm::Derivation, Choices>> pool;
    while (pool.size() < 500) {
        pool.emplace_back(llm::grow(grammar, {llm::Hole::rule, grammar.find(start)}, dice),
                          Choices{});
        collect(pool.back().first, pool.back().second);
    }
    std::vector<std::string> sources;
    while (true) {
        const auto [widest, covered] = *std::ranges::max_element(
            pool, {}, [](const auto& entry) { return entry.second.size(); });
        if (covered.empty()) return sources;
        sources.push_back(llm::render(grammar, widest));
        for (auto& entry : pool)
            for (const auto& choice : covered) entry.second.erase(choice);
    }
}

/// One operator that calls the others in turn.
inline std::string in_turn(const Component& component, const std::vector<std::string>& sources,
                           const std::string& arguments) {
    std::string code;
    std::string calls;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        const std::string number = std::to_string(i);
        std::string source = sources[i];
        source.replace(source.find(component.function), component.function.size(), "member");
        code += "namespace n" + number + " {\n" + source + "\n}\n";
        calls += "n" + number + "::member, ";
    }
    return code + component.result + " " + component.function + "(" + component.parameters +
           ") {\n    static std::size_t turn = 0;\n    const std::array steps{" + calls +
           "};\n    return steps[turn++ % steps.size()](" + arguments + ");\n}\n";
}

/// One operator that runs all of a component's seeds and grammar alternatives in turn.
inline std::string everything_of(const Component& component, const std::string& arguments) {
    std::vector<std::string> sources = covering_operators(component, "operator");
    for (std::string& source : covering_operators(component, "plain_operator"))
        sources.push_back(std::move(source));
    for (const SeedOperator& seed : component.seeds) sources.push_back(seed.source);
    return in_turn(component, sources, arguments);
}

}  // namespace coevo::test

#include "llm/composer/family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "llm/composer/switching.hpp"
#include "llm/composer/variation.hpp"

namespace coevo::llm {
namespace {

/// Names a hole of an alternative: "floor in local_step/kick", or "constant 2 in descent/full".
std::string site_of(const Grammar& grammar, const Derivation& parent, std::size_t at) {
    const Alternative& alternative = chosen(grammar, parent);
    const Hole& hole = alternative.holes[at];
    const auto alike = [&](const Hole& other) { return other.rule_index == hole.rule_index; };
    const auto number =
        std::count_if(alternative.holes.begin(),
                      alternative.holes.begin() + static_cast<std::ptrdiff_t>(at) + 1, alike);
    const std::string what =
        hole.kind == Hole::rule ? grammar.rule(hole.rule_index).name : "constant";
    const bool alone = std::ranges::count_if(alternative.holes, alike) == 1;
    return fmt::format("{}{} in {}/{}", what, alone ? "" : fmt::format(" {}", number),
                       grammar.rule(parent.hole.rule_index).name, alternative.label);
}

Constant constant_of(const Hole& hole, std::string site) {
    return {.site = std::move(site),
            .low = hole.low,
            .high = hole.high,
            .scale = hole.kind == Hole::log ? Constant::logarithmic : Constant::linear,
            .whole = hole.kind == Hole::integer};
}

class GrammarFamily : public Family {
public:
    GrammarFamily(Grammar grammar, int component, int start, bool choices)
        : grammar_(std::move(grammar)), switching_(grammar_, component, choices), start_(start) {}

    Variant make(Chooser& chooser) const override {
        Derivation tree{{Hole::rule, start_}};
        std::vector<const Derivation*> path;
        derive(tree, "the " + grammar_.rule(start_).name, path, chooser);
        return variant_of(tree);
    }

    std::optional<Code> open(std::string_view source) const override {
        const std::optional<Derivation> tree = recover(grammar_, source);
        if (!tree || tree->hole.rule_index != start_) return std::nullopt;
        return switching_.code_of(*tree);
    }

protected:
    Variant variant_of(const Derivation& tree) const {
        const std::string source = render(grammar_, tree);
        return {source, summarise(grammar_, tree), switching_.code_of(tree).value_or(Code{source})};
    }

    const Grammar grammar_;

private:
    void derive(Derivation& node, const std::string& site, std::vector<const Derivation*>& path,
                Chooser& chooser) const {
        if (node.is_constant()) {
            node.value = chooser.choose(constant_of(node.hole, site));
            return;
        }
        const Rule& rule = grammar_.rule(node.hole.rule_index);
        Choice choice{.site = site,
                      .rule = rule.name,
                      .compiled = switching_.is_compiled(node.hole.rule_index)};
        int recursion = 0;
        for (const Derivation* outer : path) {
            if (grammar_.rule(outer->hole.rule_index).recursive) ++recursion;
            if (outer->hole == node.hole) choice.enclosing.push_back(outer->alternative);
        }
        choice.weights = weights_at(grammar_, rule, recursion);
        for (const Alternative& alternative : rule.alternatives)
            choice.labels.push_back(alternative.label);
        if (rule.alternatives.size() > 1) node.alternative = chooser.choose(choice);

        for (const Hole& hole : chosen(grammar_, node).holes) node.children.push_back({hole});
        path.push_back(&node);
        for (std::size_t at = 0; at < node.children.size(); ++at)
            derive(node.children[at], site_of(grammar_, node, at), path, chooser);
        path.pop_back();
    }

    const Switching switching_;
    const int start_;
};

class DerivationFamily : public GrammarFamily {
public:
    DerivationFamily(Grammar grammar, int component, Derivation tree)
        : GrammarFamily(std::move(grammar), component, tree.hole.rule_index, false),
          tree_(std::move(tree)) {}

    Variant make(Chooser& chooser) const override {
        Derivation tree = tree_;
        std::map<std::string, int> sites;
        set_constants(tree, sites, chooser);
        return variant_of(tree);
    }

private:
    void set_constants(Derivation& node, std::map<std::string, int>& sites,
                       Chooser& chooser) const {
        for (std::size_t at = 0; at < node.children.size(); ++at) {
            Derivation& child = node.children[at];
            if (!child.is_constant()) {
                set_constants(child, sites, chooser);
                continue;
            }
            Constant constant = constant_of(child.hole, site_of(grammar_, node, at));
            if (const int repeats = ++sites[constant.site]; repeats > 1)
                constant.site += fmt::format(" #{}", repeats);
            constant.written = child.value;
            child.value = chooser.choose(constant);
        }
    }

    const Derivation tree_;
};

Grammar grammar_of(const Component& component) {
    return {component.grammar, component.name + ".grammar"};
}

}  // namespace

std::vector<FamilyForms> grammar_families(const ProblemSpec& problem, bool tools) {
    std::vector<FamilyForms> families(problem.components.size());
    for (int component = 0; component < std::ssize(families); ++component) {
        const Grammar grammar = grammar_of(problem.components[component]);
        const int start = grammar.find(tools ? "operator" : "plain_operator");
        if (start < 0) continue;
        for (const bool choices : {true, false})
            families[component].push_back(
                std::make_shared<GrammarFamily>(grammar, component, start, choices));
    }
    return families;
}

FamilyForms derivation_family(const ProblemSpec& problem, int component,
                              const std::string& source) {
    const Grammar grammar = grammar_of(problem.components.at(component));
    const std::optional<Derivation> tree = recover(grammar, source);
    if (!tree) return {};
    return {std::make_shared<DerivationFamily>(grammar, component, *tree)};
}

}  // namespace coevo::llm

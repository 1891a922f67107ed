#include "llm/composer/composer.hpp"

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "llm/composer/composition.hpp"
#include "llm/composer/literals.hpp"
#include "llm/composer/variation.hpp"
#include "llm/outline.hpp"
#include "llm/reply.hpp"

namespace coevo::llm {
namespace {

constexpr std::size_t max_steps = 3;
constexpr int max_weight = 1000;
constexpr int max_tree_size = 250;
constexpr int tries_for_new_code = 30;

/// Breeds one operator of one component.
class Breeder {
public:
    Breeder(const ProblemSpec& problem, const std::vector<Grammar>& grammars,
            const WriteRequest& request, int component, Dice& dice)
        : problem_(problem),
          grammars_(grammars),
          request_(request),
          index_(component),
          component_(problem.components.at(component)),
          grammar_(grammars[component]),
          start_(grammar_.find(request.tools ? "operator" : "plain_operator")),
          dice_(dice) {}

    /// Code that the request does not show already, unless the search space is too small.
    Composition breed() {
        std::set<std::string> known;
        for (const auto* views : {&request_.parents, &request_.others})
            for (const OperatorView& view : *views) known.insert(bare_code(view.source));
        if (request_.failed)
            for (const std::string& source : request_.failed->sources)
                known.insert(bare_code(source));
        Composition child;
        for (int attempt = 0; attempt < tries_for_new_code; ++attempt) {
            child = act(attempt < tries_for_new_code / 2 ? request_.action : Action::redesign);
            if (!known.contains(bare_code(join(child, component_)))) break;
        }
        return child;
    }

    std::string describe(const Composition& child) const {
        std::string idea;
        for (const Step& step : child.steps) {
            if (!idea.empty()) idea += child.sequence ? "; then " : "; or ";
            const std::optional<Derivation> tree = recover(grammar_, step.source);
            idea += tree ? summarise(grammar_, *tree) : origin(step.source);
            if (step.weight > 1) idea += " (x" + std::to_string(step.weight) + ")";
        }
        return idea;
    }

private:
    bool has_grammar() const { return start_ >= 0; }

    /// The code without its numbers, by which a tuned copy is traced to its original.
    static std::string skeleton(const std::string& source) {
        std::string code = bare_code(source);
        std::erase_if(code, [](char c) { return (c >= '0' && c <= '9') || c == '.'; });
        return code;
    }

    std::string origin(const std::string& source) const {
        const std::string shape = skeleton(source);
        for (const SeedOperator& seed : component_.seeds)
            if (skeleton(seed.source) == shape) return "seed " + seed.name;
        for (const OperatorView& parent : request_.parents)
            if (!parent.idea.empty() && skeleton(parent.source) == shape) return parent.idea;
        return "inherited code";
    }

    Composition act(Action action) {
        std::vector<Composition> parents;
        for (const OperatorView& view : request_.parents)
            if (view.component == index_) parents.push_back(split(view.source, component_));
        if (parents.empty() || action == Action::create) return create();
        if (action == Action::redesign) return redesign(parents[0]);
        if (action == Action::joint) return adapt_to_team(parents[0]);
        if (action == Action::crossover && parents.size() > 1) return cross(parents);
        return tune(parents[0]);
    }

    Step& any_step(Composition& composition) {
        return composition.steps[dice_.below(composition.steps.size())];
    }

    /// A random derivation or, with no grammar, a part of an operator that exists.
    Step fresh_step() {
        if (has_grammar()) return {render(grammar_, grow(grammar_, {Hole::rule, start_}, dice_))};
        std::vector<std::string> stock;
        for (const SeedOperator& seed : component_.seeds) stock.push_back(seed.source);
        for (const auto* views : {&request_.parents, &request_.others})
            for (const OperatorView& view : *views)
                if (view.component == index_) stock.push_back(view.source);
        if (stock.empty())
            throw InputError("the composer needs a seed operator or a grammar for " +
                             component_.name + "; add one, or name a model with --llm");
        Composition donor = split(stock[dice_.below(stock.size())], component_);
        return {any_step(donor).source};
    }

    void add_step(Composition& child, Step step) {
        if (child.steps.size() >= max_steps) {
            any_step(child) = std::move(step);
            return;
        }
        // A grammar's operators use their whole share, which would starve a later step.
        if (child.steps.size() == 1) child.sequence = dice_.chance(has_grammar() ? 0.3 : 0.8);
        const auto place = static_cast<std::ptrdiff_t>(dice_.below(child.steps.size() + 1));
        child.steps.insert(child.steps.begin() + place, std::move(step));
    }

    void reweigh(Composition& child) {
        if (child.steps.size() == 1) child.sequence = true;
        int& weight = any_step(child).weight;
        const int scaled = static_cast<int>(weight * dice_.log_uniform(0.3, 8));
        weight = std::clamp(scaled == weight ? weight + 1 : scaled, 1, max_weight);
    }

    void keep(Step& step, const Derivation& tree) const {
        if (tree.size() <= max_tree_size) step.source = render(grammar_, tree);
    }

    Composition create() {
        Composition child{true, {fresh_step()}};
        if (has_grammar()) return child;
        if (dice_.chance(0.6)) add_step(child, fresh_step());
        return tune(child);
    }

    Composition tune(Composition child) {
        if (child.steps.size() > 1 && dice_.chance(0.25)) {
            reweigh(child);
            return child;
        }
        Step& step = any_step(child);
        if (std::optional<Derivation> tree = recover(grammar_, step.source)) {
            perturb(grammar_, *tree, dice_);
            keep(step, *tree);
            return child;
        }
        const std::optional<std::string> varied = vary_literals(step.source, dice_);
        if (varied && dice_.chance(has_grammar() ? 0.5 : 0.7))
            step.source = *varied;
        else if (has_grammar() || dice_.chance(0.3))
            add_step(child, fresh_step());
        else
            reweigh(child);
        return child;
    }

    Composition redesign(Composition child) {
        const std::size_t position = dice_.below(child.steps.size());
        if (child.steps.size() > 1 && dice_.chance(0.35)) {
            child.steps.erase(child.steps.begin() + static_cast<std::ptrdiff_t>(position));
            return child;
        }
        Step& step = child.steps[position];
        std::optional<Derivation> tree = recover(grammar_, step.source);
        if (tree && dice_.chance(0.7) && switch_choice(grammar_, *tree, true, dice_)) {
            if (dice_.chance(0.5)) switch_choice(grammar_, *tree, false, dice_);
            keep(step, *tree);
        } else if (has_grammar()) {
            step = fresh_step();
        } else {
            add_step(child, fresh_step());
            if (dice_.chance(0.5)) child = tune(child);
        }
        return child;
    }

    Composition cross(std::vector<Composition>& parents) {
        if (dice_.chance(0.5)) std::swap(parents[0], parents[1]);
        Composition child = parents[0];
        Step& step = any_step(child);
        const Step& gift = any_step(parents[1]);
        std::optional<Derivation> tree = recover(grammar_, step.source);
        const std::optional<Derivation> donor = recover(grammar_, gift.source);
        if (tree && donor && dice_.chance(0.85)) {
            blend(*tree, *donor, dice_);
            graft(grammar_, *tree, grammar_, *donor, dice_);
            keep(step, *tree);
        } else {
            add_step(child, gift);
        }
        return child;
    }

    /// Takes over a choice that a teammate's grammar shares, such as an acceptance rule.
    Composition adapt_to_team(Composition child) {
        const OperatorView& mate = request_.parents[dice_.below(request_.parents.size())];
        if (mate.component == index_) return tune(child);
        Composition other = split(mate.source, problem_.components.at(mate.component));
        const Grammar& other_grammar = grammars_[mate.component];
        const std::optional<Derivation> donor = recover(other_grammar, any_step(other).source);
        Step& step = any_step(child);
        std::optional<Derivation> tree = recover(grammar_, step.source);
        if (!tree || !donor || !graft(grammar_, *tree, other_grammar, *donor, dice_))
            return tune(child);
        keep(step, *tree);
        return tune(child);
    }

    const ProblemSpec& problem_;
    const std::vector<Grammar>& grammars_;
    const WriteRequest& request_;
    int index_;
    const Component& component_;
    const Grammar& grammar_;
    int start_;
    Dice& dice_;
};

class Composer : public Writer {
public:
    explicit Composer(const ProblemSpec& problem) : problem_(problem) {
        for (const Component& component : problem.components)
            grammars_.emplace_back(component.grammar, component.name + ".grammar");
    }

    std::string name() const override { return "composer"; }
    bool is_model() const override { return false; }

    Reply ask(const WriteRequest& request) override {
        // A repair draws afresh even if it comes with the seed of the attempt that failed.
        Dice dice(request.seed + (request.failed ? static_cast<std::uint64_t>(request.id) : 0));
        Draft draft;
        for (const int index : request.components) {
            const Component& component = problem_.components.at(index);
            Breeder breeder(problem_, grammars_, request, index, dice);
            const Composition child = breeder.breed();
            draft.sources.push_back(join(child, component));
            if (!draft.idea.empty()) draft.idea += " / ";
            draft.idea += breeder.describe(child);
        }
        Reply reply;
        reply.text = format_draft(draft);
        return reply;
    }

    std::variant<Draft, Rejection> interpret(const WriteRequest& request,
                                             const Reply& reply) const override {
        return read_formatted_draft(request, reply);
    }

private:
    ProblemSpec problem_;
    std::vector<Grammar> grammars_;
};

}  // namespace

std::unique_ptr<Writer> make_composer(const ProblemSpec& problem) {
    return std::make_unique<Composer>(problem);
}

}  // namespace coevo::llm

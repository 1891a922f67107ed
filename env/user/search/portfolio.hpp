#pragma once

#include <vector>

#include "env/user/search/mover.hpp"

namespace coevo::general {

/// A recipe, with how its moves have done.
struct Arm {
    Recipe recipe;
    int component = 0;

    // These fade.
    double tries = 0;
    double effective = 0;  ///< Moves that were feasible and changed the objective.
    double work = 0;
    double movement = 0;  ///< By how much the moves that were kept changed it, up or down.

    std::int64_t passed_checks = 0;
    bool failed_a_check = false;
    bool meets_constraints = false;  ///< A check has refused one of its moves, and passed another.
};

/// Every recipe that the solution's types allow, and how often each is tried. This is how the
/// search finds out what a component is: on an order, no change of one number is ever feasible; on
/// a set, no change of order has any effect; and such recipes are soon hardly tried.
class Portfolio {
public:
    Portfolio(Subject& subject, Editor& editor, Mover& mover);

    void prefer(int component, const Mix& mix);
    void adapt(double strength) { strength_ = strength; }
    const Mix& mix(int component) const { return mixes_[component]; }

    /// Null if nothing can move.
    Arm* draw(Rng& rng);
    /// The arm with this recipe, or null.
    Arm* find(const Recipe& recipe);
    /// Every move is checked from now on.
    void distrust_all();

private:
    void add(const Recipe& recipe, std::initializer_list<Recipe::Reach> reaches = {Recipe::none});
    void add_order_recipes(int layer);
    void add_value_recipes(int layer, int column);
    void add_linked_recipes(int layer, int partner, int column);
    void add_paired_recipes(int layer, int partner, int partner_column);
    Hint::Kind kind_of(int layer) const;
    double preference(const Arm& arm);
    void weigh();

    Subject& subject_;
    Editor& editor_;
    Mover& mover_;
    std::vector<Mix> mixes_;
    std::vector<Arm> arms_;
    std::vector<double> limits_;  ///< Running sums of the arms' weights.
    double strength_ = 0.5;
    std::int64_t draws_ = 0;
    std::int64_t next_weighing_ = 0;
};

}  // namespace coevo::general

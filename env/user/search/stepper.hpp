#pragma once

#include <optional>

#include "env/user/search/losses.hpp"
#include "env/user/search/portfolio.hpp"

namespace coevo::general {

/// Tries single moves on the current solution, and keeps its cost. It decides what a move must go
/// through: the problem's fast test, its `complete`, its check and its scorer.
class Stepper {
public:
    Stepper(Subject& subject, Editor& editor, Mover& mover, Portfolio& portfolio);

    double cost() const { return cost_; }
    /// The solution was replaced by a feasible one.
    void stand_on_checked();
    /// Several moves were taken back, to a solution of this cost.
    void take_back_to(double cost);
    /// Asks the scorer, since sums of losses drift.
    void correct_cost() { cost_ = score(); }
    const Losses& losses() const { return losses_; }
    /// Whether the solution as it stands is feasible. If not, every later move is checked.
    bool verify();
    /// Finds each column's range, by how far single numbers can be pushed.
    void survey();

    /// Returns the loss. settle() must follow.
    double attempt(Arm& arm);
    /// A move that is kept stays in the editor's journal.
    void settle(bool keep);

private:
    /// The scorer's word on the solution as it stands; `infeasible` if that is not finite.
    double score();
    double evaluate(Arm& arm);
    std::optional<double> ask_fast_test();
    void compare_with_fast_test(double claimed, double loss);
    double evaluate_in_full(Arm& arm);
    void push_limit(int layer, int column, Spot spot, double direction);

    Subject& subject_;
    Editor& editor_;
    Mover& mover_;
    Portfolio& portfolio_;
    Losses losses_;
    double cost_ = 0;
    bool verified_ = true;
    std::vector<bool> testable_;  ///< By layer.
    std::int64_t tested_version_ = -1;
    std::array<std::int64_t, Move::erase + 1> fast_tests_{};

    // The move that is being tried.
    Arm* arm_ = nullptr;
    Draft draft_;
    int mark_ = 0;
    double loss_ = 0;
    bool checked_ = false;
};

}  // namespace coevo::general

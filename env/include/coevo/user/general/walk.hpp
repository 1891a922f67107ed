#pragma once

// The moves of the general search, which work on any problem. An operator decides which to prefer
// and what to accept. docs/general-search.md is the manual.

#include <limits>

namespace coevo::general {

/// The loss of a move that is not feasible.
constexpr double infeasible = std::numeric_limits<double>::infinity();

/// An elementary move, as a problem's `test_general_move` is asked about it. A component that is a
/// single list is list 0. Places are those before the move.
struct Move {
    enum Kind {
        change,   ///< The element at `at` becomes `value`.
        swap,     ///< It trades places with the one at `other_at` of `other_list`.
        shift,    ///< `count` elements go in front of `other_at` of `other_list`, maybe `reversed`.
        reverse,  ///< `count` elements are reversed in place.
        tails,    ///< `list` from `at` on, and `other_list` from `other_at` on, are exchanged.
        insert,   ///< `value` goes in front of `at`.
        erase,    ///< The element is removed.
    };
    Kind kind = change;
    int component = 0;
    int list = 0;
    int at = 0;
    int other_list = 0;
    int other_at = 0;
    int count = 1;
    bool reversed = false;
    double value = 0;
};

/// The relative weights of one component's moves. Those that do not fit its type are ignored.
struct Mix {
    double share = 1;  ///< Of all its moves, against those of other components.

    double swap = 1;     ///< Two elements trade places.
    double shift = 1;    ///< One element goes elsewhere.
    double block = 1;    ///< Several in a row do.
    double reverse = 1;  ///< A stretch is reversed, or two lists exchange their tails.
    double resize = 1;   ///< An element is added, dropped or replaced, or a new list begun.

    double change = 1;    ///< A number takes any other value.
    double guided = 1;    ///< It takes a value that has done well in that place.
    double step = 1;      ///< It goes up or down, or gives an amount to another.
    double copy = 1;      ///< It takes another's value.
    double exchange = 1;  ///< Two trade their values.
    double chain = 1;     ///< One takes a value, and another that has it moves on.
    double regroup = 1;   ///< Many change together, as when a facility opens or closes.

    double linked = 1;  ///< An element moves, and its number in another component changes.
    double own = 1;     ///< The problem's own moves.

    // Where a move finds its second element.
    double near = 1;     ///< Close by in the same list.
    double far = 1;      ///< Anywhere.
    double related = 1;  ///< One that has been a good neighbour, or the same place of another list.

    int guidance = 10;  ///< A guided change is the most promising of so many.
};

/// Which elements a rebuild takes apart.
enum class Ruin { scattered, stretch, alike };

/// A current solution that moves, and the best that it has been. A trajectory has one, which its
/// operators share. A loss is how much worse the objective gets, whether that is up or down.
class Walk {
public:
    virtual ~Walk() = default;

    /// These hold until they are set again, also during other operators' calls.
    virtual void prefer(int component, const Mix& mix) = 0;
    /// At 1, a kind of move is tried in proportion to its recent gains for its work; at 0, not.
    virtual void adapt(double strength) = 0;

    // Each of these three returns a loss, and must be followed by keep() or undo().
    /// One random move.
    virtual double propose() = 0;
    /// So many feasible moves, whatever they lose, each a good one of `tries`.
    virtual double kick(int moves, int tries) = 0;
    /// Displaces `size` elements, and then gives each `tries` chances to find a better place.
    virtual double rebuild(Ruin ruin, int size, int tries) = 0;
    virtual void keep() = 0;
    virtual void undo() = 0;

    virtual void return_to_best() = 0;
    /// Goes on from a new start of the problem's.
    virtual void restart() = 0;
    /// Suggests the best solution through env.shared, if it is new.
    virtual void suggest_best() = 0;

    /// The objective, negated if it is maximised.
    virtual double cost() const = 0;
    virtual double best_cost() const = 0;
    /// How many elements the solution has.
    virtual int size() = 0;
    /// The temperature at which annealing would have accepted this share of the recent losing
    /// moves.
    virtual double temperature(double accepted) const = 0;
    /// This share of the recent losing moves lost less.
    virtual double typical_loss(double share) const = 0;
};

class WalkSource {
public:
    virtual Walk& walk() = 0;

protected:
    ~WalkSource() = default;
};

}  // namespace coevo::general

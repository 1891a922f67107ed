#pragma once

#include <array>
#include <optional>
#include <vector>

#include "env/user/search/domain.hpp"
#include "env/user/search/editor.hpp"
#include "env/user/search/neighbours.hpp"

namespace coevo::general {

/// One kind of move, on one layer.
struct Recipe {
    enum Kind {
        swap,
        shift,
        block,
        reverse,
        split,
        add,
        drop,
        replace,  // order_moves.cpp
        change,
        guided,
        step,
        give,
        copy,
        exchange,
        chain,
        regroup,  // value_moves.cpp
        carry,
        join,
        trade,
        enlist,
        change_both,
        give_both,
        exchange_both,  // linked_moves.cpp
        own,
    };
    enum Reach { none, near, far, related };

    Kind kind = swap;
    Reach reach = none;
    int layer = 0;
    int column = 0;   ///< For `own`, the problem's kind of move.
    int partner = 0;  ///< The layer that a linked move changes too.
    int partner_column = 0;

    bool operator==(const Recipe&) const = default;
};

/// Chooses among three ways of doing something by how often each has been feasible.
struct Odds {
    std::array<double, 3> tries{1, 1, 1};
    std::array<double, 3> feasible{1, 1, 1};

    int draw(const std::array<double, 3>& weights, Rng& rng) const;
};

/// A move that is being tried. All its edits but the last are applied.
struct Draft {
    std::optional<Edit> last;
    /// Nothing in it is new: if its recipe's moves were always feasible, so is it.
    bool routine = true;

    // What its outcome teaches.
    Domain* domain = nullptr;
    int place = -1;
    double value = 0;
    bool alone = false;  ///< That value is all that changes.
    bool stepped = false;
    Neighbours* neighbours = nullptr;
    std::array<int, 2> names{-1, -1};
    Odds* odds = nullptr;
    int way = 0;
};

/// Makes random moves, and learns from their outcomes where to aim the next.
class Mover {
public:
    Mover(Subject& subject, Editor& editor);

    /// False if the recipe finds no move here; what it has applied must then be taken back.
    bool make(const Recipe& recipe, const Mix& mix, Draft& draft);
    /// `unit` is a small but usual loss.
    static void learn(const Draft& draft, double loss, double unit);

    /// The next moves start from this element, or with nothing from any.
    void focus_on(std::optional<Spot> spot) { focus_ = spot; }
    /// Where the last shift put its element.
    Spot landing() const { return landing_; }
    Domain& domain(int layer, int column) { return domains_[layer][column]; }
    /// Null unless the layer's elements have names.
    Neighbours* neighbours(int layer);
    /// Under which the column's domain knows an element, or -1.
    int place_of(int layer, int column, Spot spot);

private:
    struct Target {
        Spot spot;
        bool is_end = false;  ///< Of a list, where no element is.
    };

    Edit edit(Move::Kind kind, int layer, Spot spot, Spot other = {}) const;
    /// Applies the draft's last edit, and makes this the last.
    void push(const Edit& edit);
    void flush();
    bool coin() { return rng_.below(2) == 0; }
    /// 1..most, with equal chances for each doubling.
    int distance(int most);
    std::optional<Spot> pick(int layer);
    Spot any_spot(int layer) { return editor_.spot(layer, rng_.below(editor_.total(layer))); }
    std::optional<Spot> spot_near(int layer, Spot spot);

    // order_moves.cpp
    bool reorder(const Recipe& recipe);
    std::optional<Target> aim(int layer, Spot from, Recipe::Reach reach, bool ends);
    std::optional<Spot> spot_between_repeats(int layer, Spot from);
    bool swap(int layer, Spot one, Spot other, bool beside);
    bool shift(int layer, Spot from, Target to, int count);
    bool reverse(int layer, Spot one, Spot other, bool beside);
    bool split(int layer);
    /// Returns the value, which is one of the layer's range or, given `names`, below that.
    std::optional<double> add(int layer, Recipe::Reach reach, int names = 0);
    bool drop(int layer);
    void close_if_empty(int layer, int list);
    /// A top layer of as many elements as this one, which may hold one for each of its; or -1.
    int twin_of(int layer);

    // value_moves.cpp
    bool revalue(const Recipe& recipe, int guidance);
    bool assign(int layer, int column, Spot spot, double value);
    bool change(int layer, int column, int candidates);
    bool guided(int layer, int column, int candidates);
    bool step(int layer, int column);
    bool pair_up(const Recipe& recipe);
    bool give(int layer, int column, Spot from, Spot to, bool all);
    bool chain(int layer, int column);
    bool gather(int layer, int column);
    bool regroup(int layer, int column);

    // linked_moves.cpp
    bool link(const Recipe& recipe, int guidance);
    std::optional<Spot> item_of(const Recipe& recipe, Spot spot);
    bool enlist(const Recipe& recipe);
    bool change_partner(const Recipe& recipe, Spot item, int candidates);
    bool revalue_both(const Recipe& recipe);

    Subject& subject_;
    Editor& editor_;
    Rng& rng_;
    std::vector<std::vector<Domain>> domains_;
    std::vector<std::optional<Neighbours>> neighbours_;
    std::vector<Odds> closing_;
    std::vector<Odds> opening_;
    std::vector<int> group_;
    std::optional<Spot> focus_;
    Spot landing_;
    bool with_others_ = false;  ///< The move may be feasible where its changes alone are not.
    Draft* draft_ = nullptr;
};

}  // namespace coevo::general

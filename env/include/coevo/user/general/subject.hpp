#pragma once

// A solution of types that only the user's header knows, as the general search sees it.

#include <coevo/runtime.hpp>
#include <coevo/user/general/walk.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace coevo::general {

/// What a manifest says of a component.
struct Hint {
    enum Kind { unknown, order, assignment, subset, numbers, fixed };
    Kind kind = unknown;
    bool has_range = false;
    double low = 0;
    double high = 0;
};

struct Spot {
    int list = 0;
    int at = 0;

    bool operator==(const Spot&) const = default;
};

/// A number that each element of a layer has, with the limits of its type.
struct Column {
    bool whole = true;
    double lowest = 0;
    double highest = 0;
};

/// The list of a layer that holds what is removed, so that it can be put back.
constexpr int spare = -1;

/// All lists at one depth of a component: routes are a layer with one list, whose elements own the
/// lists of a second. A component that is no list counts as a list of one.
class Layer {
public:
    virtual ~Layer() = default;

    int component = 0;
    int parent = -1;  ///< The index of a layer that comes earlier.
    bool resizable = false;
    bool plain = false;  ///< Its elements are numbers.
    std::vector<Column> columns;
    std::vector<Spot> owners;  ///< By list: its element in the parent.

    /// Finds the lists, and their owners, again. The parent must have done so.
    virtual void gather() = 0;
    virtual int length(int list) = 0;
    virtual double get(Spot spot, int column) = 0;
    /// The column of all lists, one after the other.
    virtual void read(int column, std::vector<double>& values) = 0;

    virtual void set(Spot spot, int column, double value) = 0;
    virtual void swap(Spot one, Spot other) = 0;
    virtual void reverse(Spot first, int count) = 0;
    /// The first `front` of `count` elements go behind the others.
    virtual void rotate(Spot first, int front, int count) = 0;
    /// Between two lists.
    virtual void transfer(Spot from, int count, Spot to) = 0;
    virtual void resize_spare(int length) = 0;
};

class Subject {
public:
    virtual ~Subject() = default;

    std::vector<std::unique_ptr<Layer>> layers;
    std::vector<Hint> hints;      ///< By component.
    std::vector<bool> completes;  ///< By component: whether the manifest names a `complete`.
    int instance_size = 0;
    int own_move_kinds = 0;
    bool tests_moves = false;
    /// The scorer may meet an infeasible solution, so moves that never fail are seldom checked.
    bool skips_checks = false;
    bool maximise = false;

    virtual Rng& rng() = 0;
    virtual bool feasible() = 0;
    /// NaN if the scorer throws.
    virtual double objective() = 0;
    virtual bool complete(int component) = 0;
    virtual bool make_own_move(int kind) = 0;
    /// `changed`: whether the solution is another than at the last test.
    virtual std::optional<double> test_move(const Move& move, bool changed) = 0;

    // Numbered copies of the solution.
    virtual void save(int copy) = 0;
    virtual void load(int copy) = 0;
    virtual void suggest(int copy) = 0;
    virtual void load_start() = 0;
    /// The solution that the running operator was given.
    virtual void load_given() = 0;
};

/// The host's side of a Walk.
class HostedWalk : public Walk {
public:
    /// Goes on from the subject's given solution, if its objective is better than the best.
    virtual void offer_given(double objective) = 0;
};

/// The subject must outlive the walk, and hold a feasible solution.
COEVO_API std::unique_ptr<HostedWalk> make_walk(Subject& subject);

}  // namespace coevo::general

#pragma once

#include <algorithm>
#include <coevo/user/general/subject.hpp>
#include <vector>

namespace coevo::general {

/// A Move, with the numbers that it concerns.
struct Edit : Move {
    int layer = 0;
    int column = 0;
};

/// Changes a subject's solution in place, and takes changes back.
class Editor {
public:
    /// The subject's copies from `first_copy` on are the editor's.
    Editor(Subject& subject, int first_copy);

    /// With its lists and owners up to date.
    Layer& layer(int index) {
        if (!states_[index].gathered) gather(index);
        return *subject_.layers[index];
    }
    int lists(int layer) { return static_cast<int>(this->layer(layer).owners.size()); }
    int length(int layer, int list) { return this->layer(layer).length(list); }
    /// Of all the layer's lists together.
    int total(int layer) { return starts(layer).back(); }
    /// Elements are also numbered straight through the lists.
    Spot spot(int layer, int number) {
        const std::vector<int>& first = starts(layer);
        if (first.size() == 2) return {0, number};
        const auto start = std::ranges::upper_bound(first, number) - 1;
        return {static_cast<int>(start - first.begin()), number - *start};
    }
    int number(int layer, Spot spot) { return starts(layer)[spot.list] + spot.at; }
    double get(int layer, Spot spot, int column) { return this->layer(layer).get(spot, column); }
    /// The column by element number. It lasts until the next call.
    const std::vector<double>& read(int layer, int column);

    /// An insert into a layer that is not plain adds an empty element.
    void apply(const Edit& edit);
    /// Call this before the problem's own code changes the solution.
    void hand_over();
    /// The solution was replaced, and nothing can be taken back.
    void replaced();

    int mark() const { return static_cast<int>(journal_.size()); }
    void roll_back(int mark);
    /// Forgets how to take back what was done so far.
    void commit();

    /// Differs whenever the walk stands on another solution; trials that are undone do not count.
    std::int64_t version() const { return version_; }
    void next_version() { ++version_; }

private:
    /// What takes one step back.
    struct Step {
        enum Kind { set, swap, reverse, rotate, transfer, load };
        Kind kind = set;
        int layer = 0;
        Spot one;
        Spot other;
        int count = 0;
        int detail = 0;  ///< The column, or the front of a rotation.
        double value = 0;
    };
    struct State {
        bool gathered = false;
        bool measured = false;
        bool has_spares = false;
        std::vector<int> starts;
        std::vector<int> below;  ///< The layers inside its elements, at any depth.
    };

    const std::vector<int>& starts(int layer) {
        if (!states_[layer].gathered || !states_[layer].measured) measure(layer);
        return states_[layer].starts;
    }
    void gather(int index);
    void measure(int index);
    /// Returns the step that takes this one back.
    Step perform(Step step);
    void record(const Step& step) { journal_.push_back(perform(step)); }
    void shift(const Edit& edit);
    Spot end_of_spares(int layer);
    void forget_lists();

    Subject& subject_;
    const int first_copy_;
    int copies_ = 0;
    std::vector<State> states_;
    std::vector<Step> journal_;
    std::vector<double> column_;
    std::int64_t version_ = 0;
};

}  // namespace coevo::general

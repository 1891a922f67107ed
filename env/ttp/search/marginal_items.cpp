#include <algorithm>
#include <functional>

#include "env/ttp/search/item_search.hpp"

// A dynamic programme along the tour over a few items. A label is one way to decide the items so
// far; a lighter label that has gained as much makes it useless. That is the list of undominated
// states of Nemhauser and Ullmann (1969) for the knapsack. With c the change of load, an item of
// signed weight w and profit p, and t(c) the time from its city to the next item's:
//
//     gain'(c) = max(gain(c), gain(c - w) + p) - R (t(c) - t(0))
//
// It takes the O(1) bound for t, so its answer is confirmed exactly before it is applied.
namespace coevo::ttp::detail {
namespace {

constexpr int most_items = 64;
constexpr std::size_t most_labels = 400;

struct Label {
    double offset;  ///< Against the present load.
    double gain;
    std::uint64_t flipped;
};

/// The items that cost least to flip, blurred a little, in the order of their positions.
std::vector<int> choose_items(Search& search, int count) {
    const State& state = search.state;
    std::vector<std::pair<double, int>> losses;
    losses.reserve(state.model().offered_item.size());
    for (const int item : state.model().offered_item)
        losses.emplace_back(
            -search.margin.reduced_gain(state, item) * (0.3 + search.rng->uniform()), item);
    const auto end = losses.begin() + std::min<std::ptrdiff_t>(count, std::ssize(losses));
    std::partial_sort(losses.begin(), end, losses.end());
    state.model().charge_pass(6 * std::ssize(losses) + std::int64_t{80} * count);
    std::vector<int> items;
    for (auto loss = losses.begin(); loss != end; ++loss) items.push_back(loss->second);
    std::ranges::sort(items, {}, [&](int i) { return std::pair(state.item_position(i), i); });
    return items;
}

class Labels {
public:
    /// Adds to each label its twin that flips one more item. They stay sorted by offset.
    void branch(double weight, double profit, int index) {
        next_.clear();
        const auto keep = [&](const Label& label) {
            if (next_.empty() || label.gain > next_.back().gain) next_.push_back(label);
        };
        auto plain = labels_.begin();
        for (const Label& label : labels_) {
            const Label twin{label.offset + weight, label.gain + profit,
                             label.flipped | std::uint64_t{1} << index};
            while (plain != labels_.end() && plain->offset <= twin.offset) keep(*plain++);
            keep(twin);
        }
        while (plain != labels_.end()) keep(*plain++);
        charge(30 + 12 * std::ssize(labels_));
        labels_.swap(next_);
    }

    /// Charges the rent of edges from..to - 1.
    void travel(const State& state, int from, int to) {
        const Model& model = state.model();
        const double room = model.capacity - state.load(to - 1);
        while (!labels_.empty() && labels_.back().offset > room) labels_.pop_back();
        const double time = state.between(from, to).time;
        for (Label& label : labels_)
            label.gain -= model.rent * (Bounded::time(state, from, to, label.offset, false) - time);
        charge(2 * std::ssize(labels_));
    }

    /// Drops the labels that cannot end with a gain, and the least hopeful if too many remain.
    void prune(double price, double still_to_gain) {
        const auto hope = [&](const Label& label) { return label.gain - price * label.offset; };
        double cut = -still_to_gain;
        if (labels_.size() > most_labels) {
            hopes_.clear();
            for (const Label& label : labels_) hopes_.push_back(hope(label));
            const auto last = hopes_.begin() + most_labels * 3 / 4;
            std::nth_element(hopes_.begin(), last, hopes_.end(), std::greater());
            cut = std::max(cut, *last);
            charge(10 * std::ssize(labels_));
        }
        std::erase_if(labels_, [&](const Label& label) { return hope(label) < cut; });
        labels_.resize(std::min(labels_.size(), 2 * most_labels));
    }

    std::uint64_t best() const {
        return labels_.empty() ? 0 : std::ranges::max(labels_, {}, &Label::gain).flipped;
    }

private:
    std::vector<Label> labels_{{0, 0, 0}};
    std::vector<Label> next_;
    std::vector<double> hopes_;
};

}  // namespace

void solve_marginal_items(Search& search, int count) {
    const State& state = search.state;
    const Margin& margin = search.margin;
    search.margin.update(state);
    const std::vector<int> items = choose_items(search, std::clamp(count, 0, most_items));
    const int size = static_cast<int>(items.size());

    double still_to_gain = margin.price() * state.room() + state.noise();
    for (const int item : items) still_to_gain += std::max(0.0, margin.reduced_gain(state, item));
    Labels labels;
    for (int k = 0; k < size; ++k) {
        const ItemInfo& item = state.model().items[items[k]];
        const double sign = state.picked(items[k]) ? -1 : 1;
        labels.branch(sign * item.weight, sign * item.profit, k);
        const int from = state.position(item.city);
        const int to = k + 1 < size ? state.item_position(items[k + 1]) : state.size();
        if (from < to) labels.travel(state, from, to);
        still_to_gain -= std::max(0.0, margin.reduced_gain(state, items[k]));
        labels.prune(state.carry_cost(to) + margin.price(), still_to_gain);
    }

    std::vector<int> flips;
    const std::uint64_t best = labels.best();
    for (int k = 0; k < size; ++k)
        if ((best >> k & 1) != 0) flips.push_back(items[k]);
    search.try_flips(flips, 0);
}

}  // namespace coevo::ttp::detail

#pragma once

#include <coevo/user/general/subject.hpp>
#include <cstdint>
#include <vector>

namespace coevo::general {

/// What has been learned of one column's numbers: their range and, where they are few, which of
/// them each place allows and how well they did there.
class Domain {
public:
    /// `places` is 0 where places have no lasting meaning.
    Domain(const Column& column, const Hint& hint, const std::vector<double>& values, int places,
           int instance_size);

    bool whole() const { return column_.whole; }
    double low() const { return low_; }
    double high() const { return high_; }
    int places() const { return places_; }
    bool has_table() const { return !cells_.empty(); }
    /// Whether a change of one number alone has ever been feasible.
    bool changeable() const { return changeable_; }
    /// Whether the type, and the manifest's range, can hold the value.
    bool holds(double value) const { return value >= column_.lowest && value <= column_.highest; }
    void widen(double value);

    // A `place` of -1 is any.
    /// A value of the range, or sometimes one outside it.
    double draw(Rng& rng);
    /// A distance, around those that have lately been accepted.
    double draw_step(Rng& rng) const;
    /// False, mostly, for a value that the place has always refused. That says less if the change
    /// comes `with_others`.
    bool worth_trying(int place, double value, bool with_others, Rng& rng) const;
    bool known_feasible(int place, double value) const;
    struct Option {
        int place;
        double value;
    };
    /// Every value that a place has been seen to allow.
    const std::vector<Option>& options() const { return options_; }
    /// 0..1: how little the value has lost in that place.
    double promise(int place, double value) const {
        const std::ptrdiff_t index = find(place, value);
        return index >= 0 ? cells_[index].promise : 0;
    }

    /// `quality` is negative for a change that was not feasible, and else 0..1.
    void learn(int place, double value, double quality);
    void learn_step(bool kept);

private:
    struct Cell {
        float promise = 1;
        std::uint16_t failures = 0;
        bool feasible = false;
    };

    /// The index of the cell, or -1.
    std::ptrdiff_t find(int place, double value) const {
        if (place < 0 || place >= places_ || value < first_ || value >= first_ + width_) return -1;
        return std::ptrdiff_t{place} * width_ + static_cast<std::ptrdiff_t>(value - first_);
    }
    void lay_out_table();

    Column column_;
    double low_ = 0;
    double high_ = 0;
    const int places_;
    const int instance_size_;
    double step_ = 1;
    bool changeable_ = false;
    bool depends_on_others_ = false;  ///< A value that a place once took has failed there.
    double wild_draws_ = 0;           ///< Since the range last grew.

    // The table has one value more than the range at each end, so that the range can grow.
    double first_ = 0;
    int width_ = 0;
    std::vector<Cell> cells_;
    std::vector<Cell> anywhere_;  ///< By value.
    std::vector<Option> options_;
};

}  // namespace coevo::general

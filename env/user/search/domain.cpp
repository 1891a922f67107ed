#include "env/user/search/domain.hpp"

#include <algorithm>
#include <cmath>

#include "base/portable_math.hpp"

namespace coevo::general {
namespace {

constexpr double widest_table = 512;
constexpr double largest_table = 1 << 20;
constexpr float promise_rate = 0.08F;

}  // namespace

Domain::Domain(const Column& column, const Hint& hint, const std::vector<double>& values,
               int places, int instance_size)
    : column_(column), places_(places), instance_size_(instance_size) {
    if (!values.empty()) {
        low_ = std::ranges::min(values);
        high_ = std::ranges::max(values);
    }
    if (hint.has_range) {
        low_ = column_.lowest = std::max(column.lowest, whole() ? std::ceil(hint.low) : hint.low);
        high_ = column_.highest =
            std::min(column.highest, whole() ? std::floor(hint.high) : hint.high);
    }
    step_ = (high_ > low_ ? high_ - low_ : high_ != 0 ? std::abs(high_) : 1) / 8;
    if (whole()) step_ = std::max(1.0, step_);
    lay_out_table();
}

void Domain::lay_out_table() {
    const double width = high_ - low_ + 3;
    const bool fits = whole() && width <= widest_table && width * places_ <= largest_table;
    const int new_width = fits && width > 0 ? static_cast<int>(width) : 0;
    std::vector<Cell> cells(static_cast<std::size_t>(new_width) * places_);
    std::vector<Cell> anywhere(new_width);
    if (new_width > 0 && width_ > 0) {
        const auto offset = static_cast<std::ptrdiff_t>(first_ - (low_ - 1));
        std::ranges::copy(anywhere_, anywhere.begin() + offset);
        for (std::ptrdiff_t place = 0; place < places_; ++place)
            std::copy_n(cells_.begin() + place * width_, width_,
                        cells.begin() + place * new_width + offset);
    }
    charge(std::ssize(cells));
    if (cells.empty()) options_.clear();
    cells_ = std::move(cells);
    anywhere_ = std::move(anywhere);
    first_ = low_ - 1;
    width_ = new_width;
}

void Domain::widen(double value) {
    if (value >= low_ && value <= high_) return;
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
    wild_draws_ = 0;
    if (width_ > 0) lay_out_table();
}

double Domain::draw(Rng& rng) {
    // The feasible values may have gaps, and are often the indices of something in the instance.
    if (rng.uniform() * std::min(1000.0, 8 + wild_draws_) < 1) {
        ++wild_draws_;
        if (whole() && rng.below(2) == 0) return rng.below(instance_size_ + 1);
        const double beyond = whole() ? 1 + rng.below(8) : draw_step(rng);
        return rng.below(2) == 0 ? high_ + beyond : low_ - beyond;
    }
    if (width_ > 0) return first_ + rng.below(width_);
    if (whole()) return low_ + std::floor(rng.uniform() * (high_ - low_ + 1));
    if (rng.below(8) == 0) return rng.below(2) == 0 ? low_ : high_;
    return low_ + rng.uniform() * (high_ - low_);
}

double Domain::draw_step(Rng& rng) const {
    const double step = step_ * portable_exp(4 * rng.uniform() - 2);
    return whole() ? std::max(1.0, std::floor(step)) : step;
}

bool Domain::worth_trying(int place, double value, bool with_others, Rng& rng) const {
    if (!holds(value)) return false;
    if (with_others && value >= low_ && value <= high_ &&
        (!changeable_ || depends_on_others_ || rng.below(16) == 0))
        return true;
    if (width_ == 0 || value < first_ || value >= first_ + width_) return true;
    const Cell& overall = anywhere_[static_cast<std::size_t>(value - first_)];
    if (!overall.feasible && rng.uniform() * overall.failures > 16) return false;
    const std::ptrdiff_t index = find(place, value);
    if (index < 0 || cells_[index].feasible) return true;
    return rng.uniform() * cells_[index].failures <= (depends_on_others_ ? 1 : 0.02);
}

bool Domain::known_feasible(int place, double value) const {
    const std::ptrdiff_t index = find(place, value);
    return index >= 0 ? cells_[index].feasible : value >= low_ && value <= high_;
}

void Domain::learn(int place, double value, double quality) {
    const bool feasible = quality >= 0;
    changeable_ = changeable_ || feasible;
    // A number with no limit would otherwise widen the range for ever.
    if (feasible && (quality == 1 || (width_ > 0 && value <= instance_size_ + 1.0))) widen(value);
    if (width_ == 0 || value < first_ || value >= first_ + width_) return;
    const auto update = [&](Cell& cell) {
        const float rate = cell.feasible ? promise_rate : 1;
        cell.promise += rate * (static_cast<float>(std::max(0.0, quality)) - cell.promise);
        cell.feasible = cell.feasible || feasible;
        if (!feasible && cell.failures < 1000) ++cell.failures;
    };
    update(anywhere_[static_cast<std::size_t>(value - first_)]);
    if (const std::ptrdiff_t index = find(place, value); index >= 0) {
        depends_on_others_ = depends_on_others_ || (cells_[index].feasible && !feasible);
        if (feasible && !cells_[index].feasible) options_.push_back({place, value});
        update(cells_[index]);
    }
}

/// About a fifth of the steps are then kept, as in Rechenberg's rule for evolution strategies.
void Domain::learn_step(bool kept) {
    const double scale = std::max({high_ - low_, std::abs(high_), std::abs(low_), 1e-6});
    step_ = std::clamp(step_ * (kept ? 1.04 : 0.99), whole() ? 0.5 : 1e-9 * scale,
                       std::max(whole() ? 1.0 : 0.0, scale / 2));
}

}  // namespace coevo::general

#pragma once

#include <cstdint>
#include <vector>

#include "env/tpp/search/model.hpp"

namespace coevo::tpp::kernel {

/// Where a market would go, and the travel that this adds.
struct Insertion {
    int detour = 0;
    int after = 0;
};

/// The order of the visited markets, and their travel cost. Arguments are not checked.
class Route {
public:
    /// `tour` starts at the depot and repeats no market.
    Route(const Model& model, Tour tour);

    const Tour& tour() const { return tour_; }
    int size() const { return static_cast<int>(tour_.size()); }
    std::int64_t length() const { return length_; }
    /// -1 for a market that is not visited.
    int position(int market) const { return position_[market]; }
    bool visits(int market) const { return position_[market] >= 0; }
    /// The markets on either side of a position.
    int after(int position) const { return position + 1 < size() ? tour_[position + 1] : 0; }
    int before(int position) const { return tour_[(position > 0 ? position : size()) - 1]; }

    int insertion_detour(int market, int after) const;
    /// Ties go to the earliest place.
    Insertion cheapest_insertion(int market) const;
    /// The same once the market at `position` has left. `best` is the answer with it there.
    Insertion cheapest_insertion_without(int market, int position, Insertion best) const;
    std::int64_t removal_delta(int first, int count) const;
    std::int64_t reversal_delta(int first, int last) const;
    std::int64_t relocation_delta(int first, int count, int after, bool reversed) const;

    void insert(int market, int after);
    void erase(int first, int count);
    void reverse(int first, int last);
    /// Exchanges the neighbouring runs first..middle-1 and middle..end-1.
    void rotate(int first, int middle, int end);

private:
    /// What walking positions first..last backwards adds to their own legs.
    std::int64_t turning_cost(int first, int last) const;
    Insertion cheapest_among(int market, int first, int end) const;
    /// Updates positions first..end-1 and measures the legs that touch them.
    void refresh(int first, int end);
    void renumber(int first, int end);

    const Model* model_;
    Tour tour_;
    std::vector<int> legs_;  ///< By position: the distance to the next market.
    std::vector<int> position_;
    std::int64_t length_ = 0;
};

}  // namespace coevo::tpp::kernel

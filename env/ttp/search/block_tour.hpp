#pragma once

#include <span>
#include <utility>
#include <vector>

#include "env/tsp/neighbors.hpp"
#include "env/ttp/search/outline.hpp"

namespace coevo::ttp::detail {

/// A tour through an outline's blocks, held as the pairs of ends that are linked. A change is any
/// number of exchanges. It may fall apart into cycles on the way, and is then kept or taken back.
class BlockTour {
public:
    /// Starts as the solution's own tour. See Outline for `cuts`. A descent will win back much of
    /// what a new link adds to the length, so up to `hope` mean edges of that are not counted.
    BlockTour(Search& search, std::vector<int> cuts, double hope);

    const Outline& outline() const { return outline_; }
    int ends() const { return 2 * outline_.size(); }
    BlockEnd mate(BlockEnd end) const { return links_[end].mate; }
    double link(BlockEnd end) const { return links_[end].length; }
    /// Nearest first.
    std::span<const int> near(BlockEnd end) const { return near_.of(end); }
    /// As last kept, with its rating less that of the solution's own tour.
    const std::vector<Visit>& order() const { return order_; }
    double gain() const { return value_ - first_value_; }

    /// Links two ends that are not linked, and their mates.
    void exchange(BlockEnd a, BlockEnd b);
    /// Makes one tour of the cycles, each time by the shortest exchange near any of up to `samples`
    /// blocks. False if it finds none, or the change would lengthen the tour by over `limit`.
    bool close(int samples, double limit);
    /// After close(): keeps the change if it alters the order and rates more than min_gain above
    /// it. The tour has the direction that most blocks had before, unless it is `turned`.
    bool try_keep(double min_gain, bool turned);
    void take_back();

    /// Gives the solution an order that order() has held, repacks it, and wakes the new links.
    /// This tour is of no further use.
    void realise(std::span<const Visit> order);

private:
    struct Link {
        BlockEnd mate;
        double length;
    };

    double hopeful_length(BlockEnd a, BlockEnd b) const;
    void join(BlockEnd a, BlockEnd b);
    int walk(BlockEnd from);
    bool merge(int reached, int samples, double limit);

    Search& search_;
    const Model& model_;
    Outline outline_;
    double forgiven_;
    std::vector<double> own_halves_;  ///< By end: half its link in the solution's own tour.
    tsp::Neighbors near_;
    std::vector<Link> links_;
    std::vector<std::pair<BlockEnd, Link>> journal_;
    double lengthening_ = 0;
    std::vector<Visit> order_;
    std::vector<Visit> walked_;
    std::vector<BlockEnd> exits_;  ///< By block, in order_.
    std::vector<int> walk_of_;     ///< By block: the last walk that reached it.
    std::vector<int> side_;
    int walks_ = 0;
    double first_value_ = 0;
    double value_ = 0;
};

}  // namespace coevo::ttp::detail

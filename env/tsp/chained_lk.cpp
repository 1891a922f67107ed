#include "env/tsp/chained_lk.hpp"

#include <algorithm>
#include <array>
#include <coevo/runtime.hpp>
#include <deque>

#include "env/tsp/array_tour.hpp"
#include "env/tsp/greedy_tour.hpp"
#include "env/tsp/lk_move.hpp"

namespace coevo::tsp {
namespace {

constexpr std::int64_t poll_interval = 50'000;
constexpr int walk_steps = 50;
constexpr std::int64_t work_per_move = 150;

class Chain {
public:
    Chain(const Graph& graph, const Effort& effort, std::span<const int> start)
        : graph_(graph),
          effort_(effort),
          rng_(effort.seed),
          tour_(start.empty() ? greedy_tour(graph, rng_, work_)
                              : std::vector<int>(start.begin(), start.end())),
          move_(graph, tour_, work_),
          queued_(graph.size()),
          length_(graph.length(tour_.order())) {
        work_ += std::int64_t{12} * graph.size();
    }

    Result run() {
        if (graph_.size() >= 4) search();
        Result result{tour_.order(), length_, work_};
        std::ranges::rotate(result.tour, std::ranges::find(result.tour, 0));
        if (effort_.stop) effort_.stop(work_ - reported_);
        return result;
    }

private:
    void search() {
        for (const int node : tour_.order()) wake(node);
        descend();
        tour_.commit();
        const std::int64_t kicks = effort_.kicks < 0 ? graph_.size() : effort_.kicks;
        for (std::int64_t k = 0; k < kicks && !stopped(); ++k) {
            const std::int64_t before = length_;
            kick();
            descend();
            if (length_ <= before) {
                work_ += tour_.commit() / 8;
            } else {
                work_ += tour_.roll_back() / 2;
                length_ = before;
            }
        }
    }

    bool stopped() {
        if (!stopped_ && effort_.stop && work_ - reported_ >= poll_interval) {
            stopped_ = effort_.stop(work_ - reported_);
            reported_ = work_;
        }
        return stopped_ || work_ >= effort_.work;
    }

    void wake(int node) {
        if (queued_[node] != 0) return;
        queued_[node] = 1;
        queue_.push_back(node);
    }

    void apply(Frame frame, std::span<const Piece> pieces) {
        for (const Piece& piece : pieces) {
            wake(tour_.at(frame, piece.from));
            wake(tour_.at(frame, piece.to));
        }
        work_ += work_per_move + tour_.rearrange(frame, pieces) * 3 / 4;
    }

    void descend() {
        while (!queue_.empty() && !stopped()) {
            const int node = queue_.front();
            queue_.pop_front();
            queued_[node] = 0;
            for (const int direction : {1, -1}) {
                const Frame frame{tour_.position(node), direction};
                const std::int64_t gain = move_.find(frame);
                if (gain == 0) continue;
                apply(frame, move_.pieces());
                length_ -= gain;
                break;
            }
        }
    }

    /// A double bridge between four nodes that random walks on the candidate edges find.
    void kick() {
        const int n = graph_.size();
        int node = rng_.below(n);
        const Frame frame{tour_.position(node), 1};
        std::array<int, 4> cuts{};
        for (int k = 1; k < 4; ++k) {
            for (int step = 0; step < walk_steps; ++step) {
                const auto near = graph_.candidates().of(node);
                node = near[rng_.below(static_cast<int>(near.size()))];
            }
            cuts[k] = tour_.offset(frame, node);
            while (std::count(cuts.begin(), cuts.begin() + k, cuts[k]) > 0)
                cuts[k] = (cuts[k] + 1) % n;
        }
        std::ranges::sort(cuts);
        const std::array<Piece, 4> pieces{
            {{0, cuts[1] - 1}, {cuts[3], n - 1}, {cuts[2], cuts[3] - 1}, {cuts[1], cuts[2] - 1}}};
        for (int k = 0; k < 4; ++k) {
            const int last = tour_.at(frame, pieces[k].to);
            length_ += graph_.distance(last, tour_.at(frame, pieces[(k + 1) % 4].from)) -
                       graph_.distance(last, tour_.at(frame, pieces[k].to + 1));
        }
        work_ += 12 * walk_steps;
        apply(frame, pieces);
    }

    const Graph& graph_;
    const Effort& effort_;
    Rng rng_;
    std::int64_t work_ = 0;
    ArrayTour tour_;
    LkMove move_;
    std::deque<int> queue_;
    std::vector<std::uint8_t> queued_;
    std::int64_t length_;
    std::int64_t reported_ = 0;
    bool stopped_ = false;
};

}  // namespace

Result chained_lk(const Graph& graph, const Effort& effort, std::span<const int> start) {
    return Chain(graph, effort, start).run();
}

}  // namespace coevo::tsp

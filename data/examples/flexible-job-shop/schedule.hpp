// The flexible job shop's cheap move tests.
#pragma once

#include "model.hpp"

namespace problem {

/// Takes an operation off its machine, and puts it on the machine of `choice` so that `position`
/// other operations come before it there.
struct Move {
    int op, choice, position;
};

/// A solution as a graph, in which each operation follows one of its job and one of its machine.
/// It is always feasible and up to date. Read its fields freely, but change it only by apply().
/// Assigning one Schedule to another is O(size).
class Schedule {
public:
    struct Node {
        int choice, machine, duration;
        int position;                    // In queues[machine].
        int rank;                        // In order.
        int job_prev, job_next;          // Operations, or `none`.
        int machine_prev, machine_next;  // Likewise.
        int head;                        // Its start: the longest path before it.
        int tail;                        // The longest path from its start on, itself included.
        int end() const { return head + duration; }
    };

    int none;                              // instance.size(). Its node's end() and tail are 0.
    std::vector<Node> nodes;               // By operation, and one for `none`.
    std::vector<std::vector<int>> queues;  // By machine: its operations in order.
    std::vector<int> loads;                // By machine: the sum of their durations.
    std::vector<int> order;                // All operations, each after those that it follows.
    int total_load = 0;
    int makespan = 0;

    /// O(size). The solution must be feasible.
    Schedule(const Instance& instance, const Solution& solution)
        : none(instance.size()),
          nodes(none + 1),
          queues(instance.num_machines),
          loads(instance.num_machines),
          instance_(&instance),
          late_(none + 1) {
        std::vector<int> next = instance.job_begin;
        for (const int job : solution.sequence) {
            const int op = next[job]++, choice = solution.choices[op];
            nodes[op].job_prev = op > instance.job_begin[job] ? op - 1 : none;
            nodes[op].job_next = op + 1 < instance.job_begin[job + 1] ? op + 1 : none;
            nodes[op].rank = static_cast<int>(order.size());
            order.push_back(op);
            attach({op, choice, static_cast<int>(queues[options(op)[choice].machine].size())});
        }
        retime(0, none - 1);
    }

    /// The components, with the same makespan: for env.shared.suggest(). O(size).
    Solution solution() const {
        Solution result{Sequence(none), Choices(none)};
        for (int op = 0; op < none; ++op) {
            result.sequence[nodes[op].rank] = instance_->operations[op].job;
            result.choices[op] = nodes[op].choice;
        }
        return result;
    }

    const std::vector<Option>& options(int op) const { return instance_->operations[op].options; }
    bool is_critical(int op) const { return nodes[op].head + nodes[op].tail == makespan; }

    /// Fills `path` with a longest path, first operation to last; a random one if there are more.
    void critical_path(coevo::Rng& rng, std::vector<int>& path) const {
        int op = none, ties = 0;
        for (int job = 0; job < instance_->num_jobs(); ++job) {
            const int first = instance_->job_begin[job];
            if (nodes[first].tail == makespan && rng.below(++ties) == 0) op = first;
        }
        for (path.clear(); op != none;) {
            path.push_back(op);
            const int a = nodes[op].job_next, b = nodes[op].machine_next;
            const int lead = nodes[a].tail - nodes[b].tail;
            op = lead > 0 || (lead == 0 && rng.below(2) == 0) ? a : b;
        }
    }

    /// The first and last position of a Move with this choice that is sure to make no cycle. The
    /// range is never empty. O(log of the queue's length).
    std::pair<int, int> insertion_range(int op, int choice) const {
        const Node& node = nodes[op];
        const int machine = options(op)[choice].machine;
        const std::vector<int>& queue = queues[machine];
        const auto first = std::partition_point(queue.begin(), queue.end(), [&](int other) {
            return node.job_prev != none && may_lead_to(other, node.job_prev);
        });
        const auto last = std::partition_point(first, queue.end(), [&](int other) {
            return node.job_next == none || !may_lead_to(node.job_next, other);
        });
        return {first - queue.begin(), last - queue.begin() - (machine == node.machine)};
    }

    /// Calls visit(Move, int estimate) for each move in insertion_range() that changes something,
    /// at O(1) each. On its own machine they come outward from its position: the later ones, then
    /// the earlier. `visit` must not change the schedule. The estimate is of the longest path,
    /// after the move, through the operation or one that it passes. It is never too low, but it
    /// ignores all other paths: the new makespan is at most the larger of it and the present
    /// makespan.
    template <class Visit>
    void for_each_move(int op, int choice, Visit&& visit) const {
        const Node& node = nodes[op];
        const auto [machine, duration] = options(op)[choice];
        const auto [first, last] = insertion_range(op, choice);
        const std::vector<int>& queue = queues[machine];
        const int ready = nodes[node.job_prev].end(), rest = nodes[node.job_next].tail;
        const auto offer = [&, duration = duration](int position, int end, int tail, int passed) {
            ++coevo_meter.moves_tested;
            const int through = std::max(ready, end) + duration + std::max(rest, tail);
            visit(Move{op, choice, position}, std::max(through, passed));
        };
        if (machine != node.machine) {
            for (int at = first; at <= last; ++at)
                offer(at, nodes[entry(queue, at - 1)].end(), nodes[entry(queue, at)].tail, 0);
            return;
        }
        // Those that it passes close up, so their ends or tails are worked out anew on the way.
        int end = nodes[node.machine_prev].end(), tail = nodes[node.machine_next].tail;
        if (choice != node.choice) offer(node.position, end, tail, 0);
        for (int at = node.position + 1, passed = 0; at <= last; ++at) {
            const Node& other = nodes[queue[at]];
            end = std::max(end, nodes[other.job_prev].end()) + other.duration;
            passed = std::max(passed, end + nodes[other.job_next].tail);
            offer(at, end, nodes[other.machine_next].tail, passed);
        }
        for (int at = node.position - 1, passed = 0; at >= first; --at) {
            const Node& other = nodes[queue[at]];
            tail = std::max(tail, nodes[other.job_next].tail) + other.duration;
            passed = std::max(passed, nodes[other.job_prev].end() + tail);
            offer(at, nodes[other.machine_prev].end(), tail, passed);
        }
    }

    /// Makes a move, and returns the one that undoes it. One pass over about `size` nodes, with no
    /// allocation. A move outside insertion_range() is a fault if it makes a cycle.
    Move apply(Move move) {
        const Node& node = nodes[move.op];
        const Move back{move.op, node.choice, node.position};
        detach(move.op);
        attach(move);
        int low = node.rank, high = node.rank;
        if (node.machine_prev != none) high = std::max(high, nodes[node.machine_prev].rank);
        if (node.machine_next != none) low = std::min(low, nodes[node.machine_next].rank);
        if (low < high) reorder(low, high);
        retime(low, high);
        return back;
    }

private:
    int entry(const std::vector<int>& queue, int at) const {
        return at >= 0 && at < std::ssize(queue) ? queue[at] : none;
    }

    /// False only if there is no path from one operation to the other.
    bool may_lead_to(int from, int to) const {
        const Node &a = nodes[from], &b = nodes[to];
        return from == to ||
               (a.rank < b.rank && a.end() <= b.head && a.tail - a.duration >= b.tail);
    }

    /// Renews the links and positions of a queue that has changed at `from`.
    void relink(const std::vector<int>& queue, int from) {
        for (int at = std::max(from - 1, 0); at < std::ssize(queue); ++at) {
            Node& node = nodes[queue[at]];
            node.position = at;
            node.machine_prev = entry(queue, at - 1);
            node.machine_next = entry(queue, at + 1);
        }
    }

    void detach(int op) {
        const Node& node = nodes[op];
        std::vector<int>& queue = queues[node.machine];
        queue.erase(queue.begin() + node.position);
        relink(queue, node.position);
        loads[node.machine] -= node.duration;
        total_load -= node.duration;
    }

    void attach(Move move) {
        Node& node = nodes[move.op];
        node.choice = move.choice;
        node.machine = options(move.op)[move.choice].machine;
        node.duration = options(move.op)[move.choice].duration;
        std::vector<int>& queue = queues[node.machine];
        coevo::check_range("a move's position", move.position, 0, std::ssize(queue));
        queue.insert(queue.begin() + move.position, move.op);
        relink(queue, move.position);
        loads[node.machine] += node.duration;
        total_load += node.duration;
    }

    /// order[low] now follows order[high], so it goes behind that, with all that follow it.
    void reorder(int low, int high) {
        delayed_.clear();
        int free = low;
        for (int rank = low; rank <= high; ++rank) {
            const int op = order[rank];
            late_[op] = rank == low || late_[nodes[op].job_prev] || late_[nodes[op].machine_prev];
            if (late_[op])
                delayed_.push_back(op);
            else
                order[free++] = op;
        }
        if (late_[nodes[delayed_.front()].machine_prev]) coevo_misuse("the move makes a cycle");
        for (const int op : delayed_) {
            order[free++] = op;
            late_[op] = false;
        }
        for (int rank = low; rank <= high; ++rank) nodes[order[rank]].rank = rank;
    }

    /// No head has changed before the rank `low`, and no tail after `high`.
    void retime(int low, int high) {
        for (int rank = low, count = none; rank < count; ++rank) {
            Node& node = nodes[order[rank]];
            node.head = std::max(nodes[node.job_prev].end(), nodes[node.machine_prev].end());
        }
        for (int rank = high; rank >= 0; --rank) {
            Node& node = nodes[order[rank]];
            node.tail =
                node.duration + std::max(nodes[node.job_next].tail, nodes[node.machine_next].tail);
        }
        makespan = 0;
        for (int job = 0; job < instance_->num_jobs(); ++job)
            makespan = std::max(makespan, nodes[instance_->job_begin[job]].tail);
    }

    const Instance* instance_;
    std::vector<int> late_, delayed_;  // For reorder().
};

}  // namespace problem

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/trajectory.hpp"
#include "sandbox/channel.hpp"

namespace coevo::engine {

/// Why a child gave up its trajectory.
enum class Complaint { none, overrun, misuse, exception, out_of_memory, oversized_solution };

/// What a child says about its trajectory, made safe to use: counts are not negative, numbers are
/// finite, `running` is -1 or a component, and texts are short, printable ASCII.
struct Claims {
    TrajectoryCounters counters;
    double operator_seconds = 0;
    Complaint complaint = Complaint::none;
    std::string complaint_text;
    std::array<std::string, max_components> infeasible;  ///< Each operator's first reason.
};

/// The shared memory in which a child keeps its trajectory's state, so that it outlives a crash.
/// Operators can overwrite all of it.
class Record {
public:
    static constexpr std::size_t largest_solution = std::size_t{64} << 20;
    static constexpr std::size_t default_size =
        2 * (largest_solution + largest_solution / 8) + 8192;
    static constexpr std::size_t least_size = 8192;

    /// `memory` is zeroed, aligned to 8 bytes and holds at least `least_size`.
    explicit Record(std::span<std::byte> memory);

    sandbox::Channel& solutions() { return solutions_; }
    /// From the parent: other searches' solutions, of up to an eighth of the size.
    sandbox::Channel& inbox() { return inbox_; }
    /// What the child has asked and not been answered, unless it is cancelled. Any number at all.
    std::optional<int> waiting() const;

    // The child's side.
    TrajectoryCounters& counters();
    void add_operator_seconds(double seconds);
    bool cancelled() const;
    /// `meetings` is how many it has come to.
    void ask(int meetings);
    void complain(Complaint complaint, std::string_view text);
    void note_infeasible(int component, std::string_view reason);

    // The parent's side.
    void cancel();
    void answer(int asked);
    /// The component that claims to be running, or -1. The child may be alive.
    int running(int components) const;
    Claims claims(int components) const;

private:
    struct Header;
    Header* header_;
    sandbox::Channel solutions_;
    sandbox::Channel inbox_;
};

/// Untrusted text with everything but printable ASCII replaced.
std::string plain_text(std::string_view text);

}  // namespace coevo::engine

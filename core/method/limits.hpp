#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "base/stopwatch.hpp"
#include "core/records.hpp"
#include "core/settings.hpp"

namespace coevo {

/// Ends a run cleanly, after its last complete generation.
struct LimitReached {
    std::string status;  ///< As RunInfo::status.
};

/// Watches what a run spends, and stops it before a limit would be passed. Every method may be
/// called from any thread.
class Limits {
public:
    /// `spent` is what the stored replies cost, by generation.
    Limits(const Settings::Limits& limits, const std::map<int, Usage>& spent);

    Usage spent() const;

    /// Throws LimitReached unless there is room for a generation like the dearest so far.
    /// Stagnation is judged only when the last leader was `validated`.
    void allow_generation(const GenerationRecord& last, bool validated = true) const;

    /// Sets room aside for replies that will be asked for whatever they cost. Each reservation
    /// ends with `spend` or `reuse`.
    void reserve(int replies);
    /// Reserves one more reply, or throws LimitReached unless it and all that are reserved fit,
    /// each like the dearest so far.
    void reserve_if_allowed();
    void spend(int generation, const Usage& usage);
    /// A stored reply is paid for already, but tells what the next may cost.
    void reuse(const Usage& usage);

private:
    struct Amount {
        double cost = 0;
        double tokens = 0;
    };

    static Amount amount_of(const Usage& usage);
    static Amount larger(Amount a, Amount b);
    void count(int generation, const Usage& usage);
    void settle(const Usage& usage);
    void allow(Amount more, double seconds) const;

    const Settings::Limits limits_;
    const Stopwatch stopwatch_;
    mutable std::mutex mutex_;
    Usage total_;
    int generation_ = -1;
    Usage in_generation_;
    Amount dearest_generation_;
    Amount dearest_reply_;
    int reserved_ = 0;
};

}  // namespace coevo

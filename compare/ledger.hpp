#pragma once

#include "base/descriptor.hpp"
#include "compare/comparison.hpp"

namespace coevo::compare {

/// One run of a design, by indices.
struct Slot {
    int subject;
    int contender;
    int run;
};

/// The finished runs of a comparison: solutions/INSTANCE/METHOD-RUN.sol, and beside each a .run
/// file that is written last and says what it is a run of. Holds the folder's lock.
class Ledger {
public:
    Ledger(const Design& design, std::filesystem::path folder);

    /// A finished run, scored again. Throws InputError if it was made with other settings.
    std::optional<Outcome> recall(const Slot& slot) const;
    /// Clears the slot, and returns where its solution is to go.
    std::filesystem::path begin(const Slot& slot) const;
    /// Scores the solution file and marks the run as finished.
    Outcome finish(const Slot& slot, const Effort& effort) const;

private:
    std::filesystem::path file(const Slot& slot, const char* extension) const;
    std::vector<std::string> identity(const Slot& slot) const;
    Outcome judge(const Slot& slot, const Effort& effort) const;

    const Design& design_;
    std::filesystem::path folder_;
    Descriptor lock_;
};

}  // namespace coevo::compare

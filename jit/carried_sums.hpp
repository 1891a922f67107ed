#pragma once

#include <vector>

namespace llvm {
class Function;
class StoreInst;
}  // namespace llvm

namespace coevo::jit {

/// Replaces each of `carriers`, which are only called directly, by a function that takes its
/// caller's sum of work as a last argument and returns its own beside its result. `starts` holds,
/// for every function of the module, the store that sets its sum to 0.
void carry_sums(const std::vector<llvm::Function*>& carriers,
                const std::vector<llvm::StoreInst*>& starts);

}  // namespace coevo::jit

#pragma once

#include <cstdint>

namespace llvm {
class BasicBlock;
class CallBase;
class Function;
class Instruction;
class Loop;
class ScalarEvolution;
class Value;
}  // namespace llvm

// What the meter charges for a piece of optimised IR. A unit is about a nanosecond.
namespace coevo::jit {

using Ticks = std::uint64_t;

constexpr int tick_bits = 4;
constexpr Ticks unit = 1 << tick_bits;
/// Keeps products of counts and costs far from overflow.
constexpr std::uint64_t max_count = std::uint64_t{1} << 36;

/// Whether the callee is precompiled code of namespace coevo. It charges its own work, and
/// can do with a meter that is a microsecond behind.
bool is_kernel(const llvm::CallBase& call);

/// Whether the callee, not being a kernel, may run for long or look at the meter.
bool needs_flush(const llvm::CallBase& call);

/// Without the callees that count their own work, and without the SizeCost of its calls.
Ticks cost(const llvm::Instruction& instruction);
Ticks cost(const llvm::BasicBlock& block);

/// A library call costs a further `bytes >> shift` ticks. Null when that is a constant.
struct SizeCost {
    llvm::Value* bytes = nullptr;
    int shift = 0;
};
SizeCost size_cost(const llvm::CallBase& call);

/// Whether a counted loop runs through arrays in a way that any CPU's vectors can follow.
bool streams(const llvm::Loop& loop, llvm::ScalarEvolution& evolution);

/// Restores the exit tests that InstCombine turned into `(i & 0xffffffff) == n`, in which
/// ScalarEvolution finds no trip count.
void expose_trip_counts(llvm::Function& function);

}  // namespace coevo::jit

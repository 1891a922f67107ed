#include "jit/work_costs.hpp"

#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/ScalarEvolutionExpressions.h>
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/PatternMatch.h>

namespace coevo::jit {

using namespace llvm;

namespace {

struct LibraryCost {
    StringRef prefix;
    Ticks fixed;
    int size_argument = -1;  ///< Charged a tick for every `1 << size_shift` bytes.
    int size_shift = 0;
};

constexpr LibraryCost library_costs[] = {{"llvm.mem", 3 * unit, 2, 1},
                                         {"mem", 3 * unit, 2, 1},
                                         {"bcmp", 3 * unit, 2, 1},
                                         {"_Zn", 16 * unit, 0, 3},
                                         {"malloc", 16 * unit, 0, 3},
                                         {"calloc", 20 * unit, 0, 0},
                                         {"realloc", 25 * unit, 1, 1},
                                         {"_Zd", 12 * unit},
                                         {"free", 12 * unit},
                                         {"_ZSt18_Rb_tree_", 4 * unit},
                                         {"_ZSt29_Rb_tree_", 20 * unit},
                                         {"_ZSt28_Rb_tree_", 20 * unit},
                                         {"_ZSt11_Hash_bytes", 5 * unit, 1, 0},
                                         {"_ZNKSt8__detail", 5 * unit},
                                         {"_ZNSt8__detail", 3 * unit},
                                         {"__cxa_throw", 2000 * unit},
                                         {"__cxa_rethrow", 2000 * unit},
                                         {"_ZSt16__ostream", 50 * unit, 2, 0},
                                         {"_ZNSo", 100 * unit},
                                         {"_ZNSi", 100 * unit},
                                         {"printf", 150 * unit},
                                         {"fprintf", 150 * unit},
                                         {"sprintf", 150 * unit},
                                         {"snprintf", 150 * unit},
                                         {"vsnprintf", 150 * unit},
                                         {"fmod", 20 * unit}};

const LibraryCost* library_cost(const CallBase& call) {
    const Function* callee = call.getCalledFunction();
    if (!callee || !callee->isDeclaration()) return nullptr;
    for (const LibraryCost& cost : library_costs)
        if (callee->getName().starts_with(cost.prefix)) return &cost;
    return nullptr;
}

/// The bytes that a library call handles, if its cost depends on them.
Value* size_of(const CallBase& call, const LibraryCost& cost) {
    if (cost.size_argument < 0 || call.arg_size() <= static_cast<unsigned>(cost.size_argument))
        return nullptr;
    Value* size = call.getArgOperand(cost.size_argument);
    return size->getType()->isIntegerTy(64) ? size : nullptr;
}

Ticks call_cost(const CallBase& call) {
    if (const LibraryCost* cost = library_cost(call)) {
        const auto* size = dyn_cast_or_null<ConstantInt>(size_of(call, *cost));
        if (!size) return cost->fixed;
        const bool inlined = isa<IntrinsicInst>(call);
        return (inlined ? 2 : cost->fixed) + (size->getLimitedValue(max_count) >> cost->size_shift);
    }
    if (const auto* intrinsic = dyn_cast<IntrinsicInst>(&call)) {
        if (intrinsic->isAssumeLikeIntrinsic()) return 0;
        return intrinsic->getIntrinsicID() == Intrinsic::sqrt ? 2 * unit : 3;
    }
    return is_kernel(call) || needs_flush(call) ? unit : 8 * unit;
}

/// Whether it loads the next node of a list or tree, so that nothing can overlap the wait.
bool chases_pointer(const Instruction& instruction) {
    const auto* load = dyn_cast<LoadInst>(&instruction);
    if (!load) return false;
    const auto* node = dyn_cast<PHINode>(getUnderlyingObject(load->getPointerOperand()));
    return node && is_contained(node->incoming_values(), load);
}

/// Whether it can go either way. A check that ends in a fault is always predicted.
bool decides(const BranchInst& branch) {
    const auto faults = [](const BasicBlock* next) {
        return isa<UnreachableInst>(next->getTerminator());
    };
    return branch.isConditional() && !faults(branch.getSuccessor(0)) &&
           !faults(branch.getSuccessor(1));
}

Ticks instruction_cost(const Instruction& instruction) {
    if (chases_pointer(instruction)) return 2 * unit;
    if (const auto* call = dyn_cast<CallBase>(&instruction)) return call_cost(*call);
    if (instruction.isIntDivRem()) {
        if (isa<Constant>(instruction.getOperand(1))) return 8;
        return instruction.getType()->getScalarSizeInBits() <= 32 ? 12 : 24;
    }
    switch (instruction.getOpcode()) {
        case Instruction::PHI:
        case Instruction::Alloca:
        case Instruction::GetElementPtr:
        case Instruction::ZExt:
        case Instruction::SExt:
        case Instruction::Trunc:
        case Instruction::PtrToInt:
        case Instruction::Freeze:
            return 0;
        case Instruction::Br:
            return decides(cast<BranchInst>(instruction)) ? 4 : 0;
        case Instruction::Switch:
            return unit;
        case Instruction::FDiv:
            return 16;
        case Instruction::FRem:
            return 20 * unit;
        case Instruction::Load:
            return 2;
        case Instruction::Store:
        case Instruction::FAdd:
        case Instruction::FSub:
        case Instruction::FMul:
            return 3;
        default:
            return 1;
    }
}

/// The address, if each iteration takes the element next to that of the one before; else null.
const SCEVAddRecExpr* consecutive(Instruction& access, const Loop& loop,
                                  ScalarEvolution& evolution) {
    const auto* address =
        dyn_cast<SCEVAddRecExpr>(evolution.getSCEV(getLoadStorePointerOperand(&access)));
    if (!address || address->getLoop() != &loop) return nullptr;
    const auto* step = dyn_cast<SCEVConstant>(address->getStepRecurrence(evolution));
    const auto size = access.getDataLayout().getTypeStoreSize(getLoadStoreType(&access));
    return step && step->getAPInt().abs() == size.getFixedValue() ? address : nullptr;
}

/// Whether one runs behind the other in the same array, as in `a[i] = a[i - k]`.
bool follows(const SCEVAddRecExpr* one, const SCEVAddRecExpr* other, ScalarEvolution& evolution) {
    return one != other && evolution.getPointerBase(one) == evolution.getPointerBase(other) &&
           one->getStepRecurrence(evolution) == other->getStepRecurrence(evolution);
}

/// Whether it counts the iterations, or is a sum of integers, which may be taken in any order.
bool independent(PHINode& carried, const Loop& loop, ScalarEvolution& evolution) {
    if (!evolution.isSCEVable(carried.getType())) return false;
    if (isa<SCEVAddRecExpr>(evolution.getSCEV(&carried))) return true;
    const auto* next = dyn_cast<Instruction>(carried.getIncomingValueForBlock(loop.getLoopLatch()));
    return next && carried.hasOneUse() && *carried.user_begin() == next &&
           (next->getOpcode() == Instruction::Add || isa<MinMaxIntrinsic>(next));
}

}  // namespace

bool is_kernel(const CallBase& call) {
    const Function* callee = call.getCalledFunction();
    if (!callee || !callee->isDeclaration() || call.doesNotReturn()) return false;
    return callee->getName().starts_with("_ZN5coevo") ||
           callee->getName().starts_with("_ZNK5coevo");
}

bool needs_flush(const CallBase& call) {
    if (call.isInlineAsm() || isa<IntrinsicInst>(call) || is_kernel(call)) return false;
    if (call.doesNotReturn()) return true;
    const Function* callee = call.getCalledFunction();
    return !callee || !callee->isDeclaration() || callee->getName().contains("coevo");
}

Ticks cost(const Instruction& instruction) {
    return instruction_cost(instruction);
}

Ticks cost(const BasicBlock& block) {
    Ticks total = 0;
    for (const Instruction& instruction : block) total += instruction_cost(instruction);
    return total;
}

SizeCost size_cost(const CallBase& call) {
    const LibraryCost* cost = library_cost(call);
    Value* size = cost ? size_of(call, *cost) : nullptr;
    if (!size || isa<ConstantInt>(size)) return {};
    return {size, cost->size_shift};
}

bool streams(const Loop& loop, ScalarEvolution& evolution) {
    if (loop.getNumBlocks() != 1) return false;
    std::vector<const SCEVAddRecExpr*> loads;
    std::vector<const SCEVAddRecExpr*> stores;
    for (Instruction& instruction : *loop.getHeader()) {
        if (auto* carried = dyn_cast<PHINode>(&instruction)) {
            if (!independent(*carried, loop, evolution)) return false;
        } else if (isa<LoadInst, StoreInst>(instruction)) {
            const SCEVAddRecExpr* address = consecutive(instruction, loop, evolution);
            if (instruction.isVolatile() || !address) return false;
            (isa<LoadInst>(instruction) ? loads : stores).push_back(address);
        } else if (instruction.isIntDivRem() || instruction.getOpcode() == Instruction::FDiv ||
                   (isa<CallBase>(instruction) && instruction_cost(instruction) >= unit / 2)) {
            return false;
        }
    }
    for (const SCEVAddRecExpr* load : loads)
        for (const SCEVAddRecExpr* store : stores)
            if (follows(load, store, evolution)) return false;
    return !loads.empty() || !stores.empty();
}

void expose_trip_counts(Function& function) {
    using namespace PatternMatch;
    for (Instruction& test : instructions(function)) {
        Value* wide = nullptr;
        const APInt* limit = nullptr;
        ICmpInst::Predicate predicate{};
        const auto masked = m_And(m_Value(wide), m_SpecificInt(0xffffffff));
        if (!match(&test, m_ICmp(predicate, masked, m_APInt(limit))) ||
            !ICmpInst::isEquality(predicate) || !wide->getType()->isIntegerTy(64) ||
            !limit->isIntN(32))
            continue;
        IRBuilder<> code(&test);
        test.setOperand(0, code.CreateTrunc(wide, code.getInt32Ty()));
        test.setOperand(1, code.getInt(limit->trunc(32)));
    }
}

}  // namespace coevo::jit

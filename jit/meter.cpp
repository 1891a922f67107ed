#include <llvm/Analysis/CFG.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/Analysis/ScalarEvolutionExpressions.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/PatternMatch.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/ScalarEvolutionExpander.h>

#include "jit/back_end.hpp"

// Each function adds up its work in a register, in ticks, and moves the sum into coevo_meter
// before it calls metered code or a kernel, when it returns, and when a loop has run up a
// microsecond. So a hot loop pays an addition and a test, and a counted loop pays nothing inside.
namespace coevo::jit {
namespace {

using namespace llvm;
using Ticks = std::uint64_t;

constexpr int tick_bits = 4;
constexpr Ticks unit = 1 << tick_bits;
constexpr Ticks flush_threshold = 1024 * unit;
/// A conditional block below this is not worth an addition: half of it is always charged.
constexpr Ticks light_block = 24;
/// Keeps products of counts and costs far from overflow.
constexpr std::uint64_t max_count = std::uint64_t{1} << 36;

struct LibraryCost {
    StringRef prefix;
    Ticks fixed;
    int size_argument = -1;  ///< Charged a tick for every `1 << size_shift` bytes.
    int size_shift = 0;
};

constexpr LibraryCost library_costs[] = {{"llvm.mem", 3 * unit, 2, 1},
                                         {"mem", 3 * unit, 2, 1},
                                         {"bcmp", 3 * unit, 2, 1},
                                         {"_Zn", 12 * unit, 0, 3},
                                         {"malloc", 12 * unit, 0, 3},
                                         {"calloc", 20 * unit, 0, 0},
                                         {"realloc", 25 * unit, 1, 1},
                                         {"_Zd", 8 * unit},
                                         {"free", 8 * unit},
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

/// Whether the callee may run for long, or look at the meter.
bool needs_flush(const CallBase& call) {
    if (call.isInlineAsm() || isa<IntrinsicInst>(call)) return false;
    if (call.doesNotReturn()) return true;
    const Function* callee = call.getCalledFunction();
    return !callee || !callee->isDeclaration() || callee->getName().contains("coevo");
}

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
    return needs_flush(call) ? 2 * unit : 8 * unit;
}

Ticks cost(const Instruction& instruction) {
    if (const auto* call = dyn_cast<CallBase>(&instruction)) return call_cost(*call);
    if (instruction.isIntDivRem()) return isa<Constant>(instruction.getOperand(1)) ? 8 : 2 * unit;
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
            return cast<BranchInst>(instruction).isConditional() ? 4 : 0;
        case Instruction::Switch:
            return unit;
        case Instruction::FDiv:
            return 24;
        case Instruction::FRem:
            return 20 * unit;
        case Instruction::Load:
        case Instruction::Store:
        case Instruction::FAdd:
        case Instruction::FSub:
        case Instruction::FMul:
            return 3;
        default:
            return 1;
    }
}

Ticks cost(const BasicBlock& block) {
    Ticks total = 0;
    for (const Instruction& instruction : block) total += cost(instruction);
    return total;
}

class FunctionMeter {
public:
    FunctionMeter(Function& function, FunctionAnalysisManager& analyses, Value* meter,
                  Function* ring)
        : function_(function),
          meter_(meter),
          ring_(ring),
          code_(function.getContext()),
          dominators_(analyses.getResult<DominatorTreeAnalysis>(function)),
          loops_(analyses.getResult<LoopAnalysis>(function)),
          evolution_(analyses.getResult<ScalarEvolutionAnalysis>(function)) {}

    void run() {
        code_.SetInsertPointPastAllocas(&function_);
        pending_ = code_.CreateAlloca(code_.getInt64Ty());
        StoreInst* start = code_.CreateStore(code_.getInt64(0), pending_);
        std::vector<CallBase*> calls;
        for (BasicBlock& block : function_) {
            assign_cost(block);
            absorb_charges(block);
            for (Instruction& instruction : block) {
                if (auto* call = dyn_cast<CallBase>(&instruction)) calls.push_back(call);
                if (isa<ReturnInst, ResumeInst>(instruction) && !block.getTerminatingMustTailCall())
                    exits_.push_back(&instruction);
            }
        }
        // Back edges, unlike LoopInfo, also find the loops that goto can make.
        SmallVector<std::pair<const BasicBlock*, const BasicBlock*>> back_edges;
        FindFunctionBackedges(function_, back_edges);
        for (const auto& edge : back_edges) heads_.insert(const_cast<BasicBlock*>(edge.second));

        for (Loop* loop : loops_.getLoopsInPreorder()) prepay(*loop);
        for (const auto& [block, ticks] : charges_) {
            if (ticks == 0) continue;
            code_.SetInsertPoint(block->isEntryBlock() ? start->getNextNode()
                                                       : &*block->getFirstInsertionPt());
            add(code_.getInt64(ticks));
        }
        for (CallBase* call : calls) charge_size(*call);

        // What follows splits blocks, which ends the analyses.
        for (BasicBlock* head : heads_) tests_.push_back(head->getTerminator());
        for (Instruction* place : tests_) flush_if_due(place);
        for (CallBase* call : calls)
            if (needs_flush(*call)) flush(call, true);
        for (Instruction* exit : exits_) flush(exit, false);
    }

private:
    bool runs_every_iteration(const BasicBlock& block, const Loop& loop) const {
        return loop.getLoopLatch() && dominators_.dominates(&block, loop.getLoopLatch());
    }

    void assign_cost(BasicBlock& block) {
        const Ticks ticks = cost(block);
        const Loop* loop = loops_.getLoopFor(&block);
        if (loop && (&block == loop->getHeader() || runs_every_iteration(block, *loop)))
            charges_[loop->getHeader()] += std::max<Ticks>(ticks, 1);
        else if (loop && ticks < light_block)
            charges_[loop->getHeader()] += ticks / 2;
        else
            charges_[&block] += std::max<Ticks>(ticks, 1);
    }

    /// Moves the `used += units` of a header's inline tools into the register too.
    void absorb_charges(BasicBlock& block) {
        using namespace PatternMatch;
        for (Instruction& store : make_early_inc_range(block)) {
            Instruction* sum = nullptr;
            Instruction* old = nullptr;
            Value* units = nullptr;
            const auto count =
                m_CombineAnd(m_OneUse(m_Load(m_Specific(meter_))), m_Instruction(old));
            const auto raised =
                m_CombineAnd(m_OneUse(m_c_Add(count, m_Value(units))), m_Instruction(sum));
            if (!match(&store, m_Store(raised, m_Specific(meter_)))) continue;
            code_.SetInsertPoint(&store);
            add(code_.CreateShl(units, tick_bits));
            for (Instruction* replaced : {&store, sum, old}) replaced->eraseFromParent();
        }
    }

    /// Charges an innermost loop with a known trip count before it starts, so it can be vectorised.
    void prepay(Loop& loop) {
        BasicBlock* head = loop.getHeader();
        if (!loop.isInnermost() || !loop.getLoopPreheader()) return;
        for (BasicBlock* block : loop.blocks()) {
            if (block != head && heads_.contains(block)) return;
            for (const Instruction& instruction : *block) {
                if (const auto* call = dyn_cast<CallBase>(&instruction); call && needs_flush(*call))
                    return;
                if (isa<LoadInst>(instruction) && instruction.getOperand(0) == meter_) return;
            }
        }
        const SCEV* repeats = evolution_.getBackedgeTakenCount(&loop);
        if (isa<SCEVCouldNotCompute>(repeats) || repeats->getType()->getIntegerBitWidth() > 64)
            return;
        Instruction* before = loop.getLoopPreheader()->getTerminator();
        SCEVExpander expander(evolution_, function_.getDataLayout(), "");
        if (!expander.isSafeToExpandAt(repeats, before)) return;

        Value* count = expander.expandCodeFor(repeats, nullptr, before);
        code_.SetInsertPoint(before);
        count = code_.CreateAdd(limited(code_.CreateZExt(count, code_.getInt64Ty())),
                                code_.getInt64(1));
        add(code_.CreateMul(count, code_.getInt64(std::min<Ticks>(charges_[head], 1 << 24))));
        charges_[head] = 0;
        heads_.remove(head);
        tests_.push_back(before);
    }

    void charge_size(CallBase& call) {
        const LibraryCost* cost = library_cost(call);
        Value* size = cost ? size_of(call, *cost) : nullptr;
        if (!size || isa<ConstantInt>(size)) return;
        code_.SetInsertPoint(&call);
        add(code_.CreateLShr(limited(size), cost->size_shift));
    }

    Value* limited(Value* count) {
        return code_.CreateBinaryIntrinsic(Intrinsic::umin, code_.CreateFreeze(count),
                                           code_.getInt64(max_count));
    }

    Value* load(Value* address) { return code_.CreateLoad(code_.getInt64Ty(), address); }

    void add(Value* ticks) { code_.CreateStore(code_.CreateAdd(load(pending_), ticks), pending_); }

    Instruction* rarely(Value* condition, Instruction* before) {
        MDNode* weights = MDBuilder(function_.getContext()).createUnlikelyBranchWeights();
        return SplitBlockAndInsertIfThen(condition, before, false, weights);
    }

    Value* take_units() {
        Value* rounded = code_.CreateAdd(load(pending_), code_.getInt64(unit - 1));
        code_.CreateStore(code_.getInt64(0), pending_);
        return code_.CreateLShr(rounded, tick_bits);
    }

    void call_ring(Value* units) {
        code_.CreateCall(ring_, units)->setCallingConv(ring_->getCallingConv());
    }

    void flush_if_due(Instruction* before) {
        code_.SetInsertPoint(before);
        code_.SetInsertPoint(
            rarely(code_.CreateICmpUGT(load(pending_), code_.getInt64(flush_threshold)), before));
        call_ring(take_units());
    }

    void flush(Instruction* before, bool with_alarm) {
        code_.SetInsertPoint(before);
        Value* units = take_units();
        Value* used = code_.CreateAdd(load(meter_), units);
        code_.CreateStore(used, meter_);
        if (!with_alarm) return;
        Value* alarm = load(code_.CreateConstGEP1_32(code_.getInt64Ty(), meter_, 1));
        code_.SetInsertPoint(rarely(code_.CreateICmpSGE(used, alarm), before));
        call_ring(code_.getInt64(0));
    }

    Function& function_;
    Value* meter_;
    Function* ring_;
    IRBuilder<> code_;
    DominatorTree& dominators_;
    LoopInfo& loops_;
    ScalarEvolution& evolution_;
    Value* pending_ = nullptr;
    MapVector<BasicBlock*, Ticks> charges_;
    SetVector<BasicBlock*> heads_;
    std::vector<Instruction*> tests_;
    std::vector<Instruction*> exits_;
};

/// ring(units) adds to the meter and raises the alarm if it is due. It saves every register, so
/// that a loop which may call it keeps its values in them.
Function* define_ring(Module& module, Value* meter) {
    LLVMContext& context = module.getContext();
    IRBuilder<> code(context);
    Type* word = code.getInt64Ty();
    Function* ring = Function::Create(FunctionType::get(code.getVoidTy(), word, false),
                                      GlobalValue::InternalLinkage, "coevo.ring", module);
    ring->setCallingConv(CallingConv::PreserveAll);
    ring->addFnAttr(Attribute::NoInline);
    ring->setUWTableKind(UWTableKind::Default);
    code.SetInsertPoint(BasicBlock::Create(context, "", ring));
    Value* used = code.CreateAdd(code.CreateLoad(word, meter), ring->getArg(0));
    code.CreateStore(used, meter);
    Value* due =
        code.CreateICmpSGE(used, code.CreateLoad(word, code.CreateConstGEP1_32(word, meter, 1)));
    code.SetInsertPoint(SplitBlockAndInsertIfThen(due, code.CreateRetVoid(), false));
    code.CreateCall(module.getOrInsertFunction("coevo_meter_alarm", code.getVoidTy()));
    return ring;
}

void set_volatile(Module& module, bool on) {
    GlobalVariable* meter = module.getNamedGlobal("coevo_meter");
    if (!meter) return;
    for (User* user : meter->users()) {
        if (auto* load = dyn_cast<LoadInst>(user)) load->setVolatile(on);
        if (auto* store = dyn_cast<StoreInst>(user)) store->setVolatile(on);
    }
}

/// What was inferred, or promised, before the code wrote to the meter no longer holds.
template <class FunctionOrCall>
void forget_purity(FunctionOrCall& holder) {
    for (const auto kind : {Attribute::Memory, Attribute::WillReturn, Attribute::Speculatable})
        holder.removeFnAttr(kind);
}

}  // namespace

void pin_meter(Module& module) {
    set_volatile(module, true);
}

void add_meter(Module& module, FunctionAnalysisManager& analyses) {
    Value* meter = module.getOrInsertGlobal(
        "coevo_meter", ArrayType::get(Type::getInt64Ty(module.getContext()), 2));
    set_volatile(module, false);
    Function* ring = define_ring(module, meter);
    for (Function& function : module) {
        if (function.isDeclaration() || &function == ring) continue;
        forget_purity(function);
        for (BasicBlock& block : function)
            for (Instruction& instruction : block)
                if (auto* call = dyn_cast<CallBase>(&instruction); call && needs_flush(*call))
                    forget_purity(*call);
        FunctionMeter(function, analyses, meter, ring).run();
        analyses.invalidate(function, PreservedAnalyses::none());
    }
}

}  // namespace coevo::jit

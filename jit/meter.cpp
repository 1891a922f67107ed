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
#include "jit/carried_sums.hpp"
#include "jit/work_costs.hpp"
#include "jit/work_ledger.hpp"

// Each function adds up its work in a register, in ticks, and moves the sum into coevo_meter
// before it asks the runtime, when it returns, and when a loop has run up a microsecond. So a hot
// loop pays an addition and a test, and a counted loop pays nothing inside. Kernels charge the
// meter themselves, so a call of one only tests the alarm. Between the module's own functions the
// sum stays in a register: it is passed in, and returned beside the result.
namespace coevo::jit {
namespace {

using namespace llvm;

constexpr Ticks flush_threshold = 1024 * unit;
/// A conditional block below this is not worth an addition: half of it is always charged.
constexpr Ticks light_block = 24;
/// A loop that streams is charged an eighth, after a fixed cost for setting it up.
constexpr int streaming_shift = 3;
constexpr Ticks streaming_setup = 4 * unit;

/// Whether every use of the function is a plain call, so that its signature can change.
bool can_carry(const Function& function) {
    const auto must_tail_call = [](const User* user) {
        return !isa<CallBase>(user) || cast<CallBase>(user)->isMustTailCall();
    };
    return !function.isDeclaration() && function.hasLocalLinkage() && !function.isVarArg() &&
           !function.hasAddressTaken() && none_of(function.users(), must_tail_call) &&
           none_of(function,
                   [](const BasicBlock& block) { return block.getTerminatingMustTailCall(); });
}

class FunctionMeter {
public:
    FunctionMeter(Function& function, FunctionAnalysisManager& analyses, Value* meter,
                  Function* ring, const SetVector<Function*>& carriers, WorkLedger* ledger)
        : function_(function),
          meter_(meter),
          ring_(ring),
          carriers_(carriers),
          ledger_(ledger),
          code_(function.getContext()),
          dominators_(analyses.getResult<DominatorTreeAnalysis>(function)),
          loops_(analyses.getResult<LoopAnalysis>(function)),
          evolution_(analyses.getResult<ScalarEvolutionAnalysis>(function)) {}

    /// Returns the store that sets the function's sum to 0.
    StoreInst* run() {
        code_.SetInsertPointPastAllocas(&function_);
        pending_ = code_.CreateAlloca(code_.getInt64Ty());
        StoreInst* start = code_.CreateStore(code_.getInt64(0), pending_);
        std::vector<CallBase*> calls;
        for (BasicBlock& block : function_) {
            assign_cost(block);
            absorb_charges(block);
            for (Instruction& instruction : block) {
                if (auto* call = dyn_cast<CallBase>(&instruction)) calls.push_back(call);
                const bool returns =
                    isa<ReturnInst>(instruction) && !carriers_.contains(&function_);
                if (isa<ResumeInst>(instruction) ||
                    (returns && !block.getTerminatingMustTailCall()))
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
            add(code_.getInt64(ticks), mixes_[block]);
        }
        for (CallBase* call : calls) charge_size(*call);

        // What follows splits blocks, which ends the analyses.
        for (BasicBlock* head : heads_) tests_.push_back(head->getTerminator());
        for (Instruction* place : tests_) flush_if_due(place);
        for (CallBase* call : calls) {
            if (carriers_.contains(call->getCalledFunction()))
                flush_if_due(call);
            else if (needs_flush(*call))
                flush(call, true);
            else if (is_kernel(*call))
                ring_if_due(call);
        }
        for (Instruction* exit : exits_) flush(exit, false);
        if (ledger_) ledger_->instrument(function_, calls, meter_);
        return start;
    }

private:
    bool runs_every_iteration(const BasicBlock& block, const Loop& loop) const {
        return loop.getLoopLatch() && dominators_.dominates(&block, loop.getLoopLatch());
    }

    void assign_cost(BasicBlock& block) {
        const Ticks ticks = cost(block);
        const Loop* loop = loops_.getLoopFor(&block);
        if (loop && (&block == loop->getHeader() || runs_every_iteration(block, *loop)))
            charge(loop->getHeader(), std::max<Ticks>(ticks, 1), block);
        else if (loop && ticks < light_block)
            charge(loop->getHeader(), ticks / 2, block);
        else
            charge(&block, std::max<Ticks>(ticks, 1), block);
    }

    /// `payer` is charged for the code of `block`.
    void charge(BasicBlock* payer, Ticks ticks, const BasicBlock& block) {
        charges_[payer] += ticks;
        if (!ledger_) return;
        const Ticks whole = std::max<Ticks>(cost(block), 1);
        for (const auto& [owner, part] : ledger_->mix_of(block))
            mixes_[payer][owner] += unit * part * ticks / whole;
    }

    WorkLedger::Mix mix_of(const Instruction& instruction) {
        return ledger_ ? ledger_->mix_of(instruction) : WorkLedger::Mix();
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
            add(code_.CreateShl(units, tick_bits), mix_of(store));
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
        Value* ticks =
            code_.CreateMul(count, code_.getInt64(std::min<Ticks>(charges_[head], 1 << 24)));
        if (streams(loop, evolution_))
            ticks = code_.CreateAdd(code_.CreateLShr(ticks, streaming_shift),
                                    code_.getInt64(streaming_setup));
        add(ticks, mixes_[head]);
        charges_[head] = 0;
        heads_.remove(head);
        tests_.push_back(before);
    }

    void charge_size(CallBase& call) {
        const auto [bytes, shift] = size_cost(call);
        if (!bytes) return;
        code_.SetInsertPoint(&call);
        add(code_.CreateLShr(limited(bytes), shift), mix_of(call));
    }

    Value* limited(Value* count) {
        return code_.CreateBinaryIntrinsic(Intrinsic::umin, code_.CreateFreeze(count),
                                           code_.getInt64(max_count));
    }

    Value* load(Value* address) { return code_.CreateLoad(code_.getInt64Ty(), address); }

    void add(Value* ticks, const WorkLedger::Mix& mix) {
        StoreInst* store = code_.CreateStore(code_.CreateAdd(load(pending_), ticks), pending_);
        if (ledger_) ledger_->note(store, ticks, mix);
    }

    Instruction* rarely(Value* condition, Instruction* before) {
        MDNode* weights = MDBuilder(function_.getContext()).createUnlikelyBranchWeights();
        return SplitBlockAndInsertIfThen(condition, before, false, weights);
    }

    void flush_if_due(Instruction* before) {
        code_.SetInsertPoint(before);
        Value* due = code_.CreateICmpUGT(load(pending_), code_.getInt64(flush_threshold));
        flush(rarely(due, before), true);
    }

    void flush(Instruction* before, bool with_alarm) {
        code_.SetInsertPoint(before);
        Value* rounded = code_.CreateAdd(load(pending_), code_.getInt64(unit - 1));
        if (ledger_)  // What rounding up adds.
            ledger_->note(before, code_.CreateAnd(code_.CreateNot(rounded), unit - 1),
                          mix_of(*before));
        code_.CreateStore(code_.getInt64(0), pending_);
        code_.CreateStore(code_.CreateAdd(load(meter_), code_.CreateLShr(rounded, tick_bits)),
                          meter_);
        if (with_alarm) ring_if_due(before);
    }

    void ring_if_due(Instruction* before) {
        code_.SetInsertPoint(before);
        Value* used = load(meter_);
        Value* alarm = load(code_.CreateConstGEP1_32(code_.getInt64Ty(), meter_, 1));
        code_.SetInsertPoint(rarely(code_.CreateICmpSGE(used, alarm), before));
        code_.CreateCall(ring_)->setCallingConv(ring_->getCallingConv());
    }

    Function& function_;
    Value* meter_;
    Function* ring_;
    const SetVector<Function*>& carriers_;
    WorkLedger* ledger_;
    IRBuilder<> code_;
    DominatorTree& dominators_;
    LoopInfo& loops_;
    ScalarEvolution& evolution_;
    Value* pending_ = nullptr;
    MapVector<BasicBlock*, Ticks> charges_;
    DenseMap<BasicBlock*, WorkLedger::Mix> mixes_;
    SetVector<BasicBlock*> heads_;
    std::vector<Instruction*> tests_;
    std::vector<Instruction*> exits_;
};

/// ring() raises the alarm. It saves every register, so that a loop which may call it keeps its
/// values in them.
Function* define_ring(Module& module) {
    LLVMContext& context = module.getContext();
    IRBuilder<> code(context);
    Function* ring = Function::Create(FunctionType::get(code.getVoidTy(), false),
                                      GlobalValue::InternalLinkage, "coevo.ring", module);
    ring->setCallingConv(CallingConv::PreserveAll);
    ring->addFnAttr(Attribute::NoInline);
    ring->setUWTableKind(UWTableKind::Default);
    // Without it, the unwinding table is wrong while the vector registers are being saved.
    ring->addFnAttr("frame-pointer", "all");
    code.SetInsertPoint(BasicBlock::Create(context, "", ring));
    code.CreateCall(module.getOrInsertFunction("coevo_meter_alarm", code.getVoidTy()));
    code.CreateRetVoid();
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

void add_meter(Module& module, FunctionAnalysisManager& analyses, WorkLedger* ledger) {
    Value* meter = module.getOrInsertGlobal(
        "coevo_meter", ArrayType::get(Type::getInt64Ty(module.getContext()), 2));
    set_volatile(module, false);
    SetVector<Function*> carriers;
    for (Function& function : module)
        if (can_carry(function)) carriers.insert(&function);
    Function* ring = define_ring(module);
    std::vector<StoreInst*> starts;
    for (Function& function : module) {
        if (function.isDeclaration() || &function == ring) continue;
        forget_purity(function);
        for (BasicBlock& block : function)
            for (Instruction& instruction : block)
                if (auto* call = dyn_cast<CallBase>(&instruction);
                    call && (needs_flush(*call) || is_kernel(*call)))
                    forget_purity(*call);
        expose_trip_counts(function);
        analyses.invalidate(function, PreservedAnalyses::none());
        starts.push_back(FunctionMeter(function, analyses, meter, ring, carriers, ledger).run());
    }
    analyses.clear();
    carry_sums({carriers.begin(), carriers.end()}, starts);
}

}  // namespace coevo::jit

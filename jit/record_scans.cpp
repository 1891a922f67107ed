#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Cloning.h>
#include <llvm/Transforms/Utils/ScalarEvolutionExpander.h>

#include "jit/back_end.hpp"

// `if (gain > best) best = gain, where = i;` holds about ln n times in n iterations. LLVM makes
// conditional moves of it, which suits a short scan; in a long one the few mispredictions of a
// branch cost less. So the loop is copied, and its length chooses the version.
namespace coevo::jit {
namespace {

using namespace llvm;

constexpr int long_scan = 64;

/// A variable of the loop that becomes `fresh` at a record.
struct Update {
    PHINode* variable;
    Instruction* next;
    Value* fresh;
};

struct Scan {
    BasicBlock* body = nullptr;
    CmpInst* test = nullptr;
    bool record_if = true;  ///< What `test` gives at a record.
    std::vector<Update> updates;
    BasicBlock* before = nullptr;
    BasicBlock* after = nullptr;
    Value* is_long = nullptr;
};

/// What `variable` becomes when the scan's test finds a record, if it changes only then; else null.
Value* value_at_record(const Scan& scan, PHINode& variable, Instruction& next) {
    if (auto* choice = dyn_cast<SelectInst>(&next); choice && choice->getCondition() == scan.test) {
        const unsigned taken = scan.record_if ? 1 : 2;
        return choice->getOperand(3 - taken) == &variable ? choice->getOperand(taken) : nullptr;
    }
    auto* extreme = dyn_cast<MinMaxIntrinsic>(&next);
    if (!extreme || !is_contained(scan.test->operands(), &variable)) return nullptr;
    const bool first = scan.test->getOperand(0) == &variable;
    Value* rival = scan.test->getOperand(first ? 1 : 0);
    auto beats = scan.record_if ? scan.test->getPredicate() : scan.test->getInversePredicate();
    if (first) beats = CmpInst::getSwappedPredicate(beats);
    const bool same = is_contained(extreme->args(), &variable) &&
                      is_contained(extreme->args(), rival) &&
                      CmpInst::getStrictPredicate(beats) == extreme->getPredicate();
    return same ? rival : nullptr;
}

/// Fills in the updates. True if they are the best value so far and more; alone, it may vectorise.
bool find_updates(Scan& scan) {
    bool keeps_best = false;
    for (PHINode& variable : scan.body->phis()) {
        auto* next = dyn_cast<Instruction>(variable.getIncomingValueForBlock(scan.body));
        Value* fresh = next ? value_at_record(scan, variable, *next) : nullptr;
        if (!fresh || !all_of(next->users(), IsaPred<PHINode>)) continue;
        scan.updates.push_back({&variable, next, fresh});
        keeps_best |= is_contained(scan.test->operands(), &variable) &&
                      is_contained(scan.test->operands(), fresh);
    }
    return keeps_best && scan.updates.size() > 1;
}

std::optional<Scan> find_scan(BasicBlock& body) {
    for (Instruction& instruction : body) {
        auto* test = dyn_cast<CmpInst>(&instruction);
        if (!test || test->isEquality()) continue;
        for (const bool record_if : {true, false})
            if (Scan scan{&body, test, record_if}; find_updates(scan)) return scan;
    }
    return std::nullopt;
}

/// Computes it before the loop. Null if the length is unknown there, or always short.
Value* test_length(Loop& loop, ScalarEvolution& evolution) {
    const SCEV* repeats = evolution.getBackedgeTakenCount(&loop);
    const unsigned most = evolution.getSmallConstantMaxTripCount(&loop);
    if (isa<SCEVCouldNotCompute>(repeats) || (most != 0 && most <= long_scan)) return nullptr;
    Instruction* place = loop.getLoopPreheader()->getTerminator();
    SCEVExpander expander(evolution, place->getDataLayout(), "");
    if (!expander.isSafeToExpandAt(repeats, place)) return nullptr;
    Value* count = expander.expandCodeFor(repeats, nullptr, place);
    IRBuilder<> code(place);
    return code.CreateICmpUGE(code.CreateFreeze(count),
                              ConstantInt::get(count->getType(), long_scan));
}

void copy_for_short_scans(const Scan& scan) {
    ValueToValueMapTy copies;
    BasicBlock* copy = CloneBasicBlock(scan.body, copies, "", scan.body->getParent());
    copies[scan.body] = copy;
    remapInstructionsInBlocks({copy}, copies);
    for (PHINode& result : scan.after->phis()) {
        Value* value = result.getIncomingValueForBlock(scan.body);
        Value* copied = copies.lookup(value);
        result.addIncoming(copied ? copied : value, copy);
    }
    ReplaceInstWithInst(scan.before->getTerminator(),
                        BranchInst::Create(scan.body, copy, scan.is_long));
}

void add_branch(const Scan& scan) {
    Instruction* end = scan.body->getTerminator();
    IRBuilder<> code(end);
    // A conditional move may depend on a poison value, and a branch may not.
    Value* record = code.CreateFreeze(scan.record_if ? scan.test : code.CreateNot(scan.test));
    MDNode* weights = MDBuilder(end->getContext()).createUnlikelyBranchWeights();
    BasicBlock* rare = SplitBlockAndInsertIfThen(record, end, false, weights)->getParent();
    code.SetInsertPoint(end);
    for (const auto& [variable, next, fresh] : scan.updates) {
        PHINode* merged = code.CreatePHI(next->getType(), 2);
        merged->addIncoming(variable, scan.body);
        merged->addIncoming(fresh, rare);
        next->replaceAllUsesWith(merged);
        next->eraseFromParent();
    }
}

}  // namespace

void branch_on_records(Module& module, FunctionAnalysisManager& analyses) {
    for (Function& function : module) {
        if (function.isDeclaration()) continue;
        std::vector<Scan> scans;
        for (Loop* loop : analyses.getResult<LoopAnalysis>(function).getLoopsInPreorder()) {
            if (loop->getNumBlocks() != 1 || !loop->getLoopPreheader() || !loop->getExitBlock())
                continue;
            std::optional<Scan> scan = find_scan(*loop->getHeader());
            if (!scan) continue;
            scan->before = loop->getLoopPreheader();
            scan->after = loop->getExitBlock();
            scan->is_long =
                test_length(*loop, analyses.getResult<ScalarEvolutionAnalysis>(function));
            if (scan->is_long) scans.push_back(*scan);
        }
        if (scans.empty()) continue;
        analyses.invalidate(function, PreservedAnalyses::none());
        for (const Scan& scan : scans) {
            copy_for_short_scans(scan);
            add_branch(scan);
        }
    }
}

}  // namespace coevo::jit

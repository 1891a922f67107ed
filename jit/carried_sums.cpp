#include "jit/carried_sums.hpp"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

namespace coevo::jit {
namespace {

using namespace llvm;
using Starts = DenseMap<Function*, StoreInst*>;

/// Without what speaks of the result, which is now a pair.
AttributeList adjusted(AttributeList list, unsigned parameters, LLVMContext& context) {
    list = list.removeAttributesAtIndex(context, AttributeList::ReturnIndex);
    for (unsigned index = 0; index < parameters; ++index)
        for (const auto kind : {Attribute::StructRet, Attribute::Returned})
            list = list.removeParamAttribute(context, index, kind);
    return list;
}

Function* move_body(Function& old, Starts& starts) {
    IRBuilder<> code(old.getContext());
    Type* word = code.getInt64Ty();
    SmallVector<Type*> results{word};
    if (!old.getReturnType()->isVoidTy()) results.push_back(old.getReturnType());
    SmallVector<Type*> parameters(old.getFunctionType()->params());
    parameters.push_back(word);
    Type* pair = StructType::get(old.getContext(), results);
    Function* carrier = Function::Create(FunctionType::get(pair, parameters, false),
                                         GlobalValue::InternalLinkage, "", old.getParent());
    carrier->copyAttributesFrom(&old);
    carrier->copyMetadata(&old, 0);
    carrier->setAttributes(adjusted(old.getAttributes(), old.arg_size(), old.getContext()));
    carrier->takeName(&old);
    carrier->splice(carrier->begin(), &old);
    for (Argument& argument : old.args())
        argument.replaceAllUsesWith(carrier->getArg(argument.getArgNo()));

    StoreInst* start = starts.lookup(&old);
    starts[carrier] = start;
    start->setOperand(0, carrier->getArg(old.arg_size()));
    for (BasicBlock& block : *carrier) {
        auto* exit = dyn_cast<ReturnInst>(block.getTerminator());
        if (!exit) continue;
        code.SetInsertPoint(exit);
        Value* both = code.CreateInsertValue(PoisonValue::get(pair),
                                             code.CreateLoad(word, start->getPointerOperand()), 0);
        if (Value* result = exit->getReturnValue()) both = code.CreateInsertValue(both, result, 1);
        code.CreateRet(both);
        exit->eraseFromParent();
    }
    return carrier;
}

void redirect(CallBase& old, Function& carrier, Value* sum) {
    IRBuilder<> code(&old);
    SmallVector<Value*> arguments(old.args());
    arguments.push_back(code.CreateLoad(code.getInt64Ty(), sum));
    code.CreateStore(code.getInt64(0), sum);  // If the callee throws, it has flushed the sum.
    CallBase* call = nullptr;
    if (auto* invoke = dyn_cast<InvokeInst>(&old)) {
        BasicBlock* next = invoke->getNormalDest();
        BasicBlock* between = BasicBlock::Create(old.getContext(), "", old.getFunction(), next);
        next->replacePhiUsesWith(old.getParent(), between);
        call = code.CreateInvoke(&carrier, between, invoke->getUnwindDest(), arguments);
        code.SetInsertPoint(BranchInst::Create(next, between));
    } else {
        call = code.CreateCall(&carrier, arguments);
    }
    call->setCallingConv(old.getCallingConv());
    call->setAttributes(adjusted(old.getAttributes(), old.arg_size(), old.getContext()));
    code.CreateStore(code.CreateExtractValue(call, 0), sum);
    if (!old.getType()->isVoidTy()) old.replaceAllUsesWith(code.CreateExtractValue(call, 1));
    old.eraseFromParent();
}

}  // namespace

void carry_sums(const std::vector<Function*>& carriers, const std::vector<StoreInst*>& starts) {
    Starts by_function;
    for (StoreInst* start : starts) by_function[start->getFunction()] = start;
    for (Function* old : carriers) {
        Function* carrier = move_body(*old, by_function);
        while (!old->use_empty()) {
            auto& call = *cast<CallBase>(old->user_back());
            redirect(call, *carrier, by_function.lookup(call.getFunction())->getPointerOperand());
        }
        old->eraseFromParent();
    }
}

}  // namespace coevo::jit

#include <llvm/IR/InstrTypes.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include "jit/back_end.hpp"

namespace coevo::jit {
namespace {

using namespace llvm;

bool is_called_from(const Use& use, const Function* caller) {
    const auto* call = dyn_cast<CallBase>(use.getUser());
    return call && call->getFunction() == caller;
}

/// std::uniform_int_distribution calls itself for a range wider than its generator's, and LLVM
/// inlines no recursive function. So that rare call goes to a copy.
void move_recursion_out(Function& draw) {
    if (none_of(draw.uses(), [&](const Use& use) { return is_called_from(use, &draw); })) return;
    ValueToValueMapTy unused;
    Function* copy = CloneFunction(&draw, unused);
    copy->addFnAttr(Attribute::NoInline);
    copy->addFnAttr(Attribute::Cold);
    draw.replaceUsesWithIf(copy, [&](const Use& use) {
        return is_called_from(use, &draw) || is_called_from(use, copy);
    });
}

}  // namespace

void inline_random_draws(Module& module) {
    std::vector<Function*> draws;
    for (Function& function : module) {
        const StringRef name = function.getName();
        if (name.starts_with("_ZNSt23mersenne_twister_engine") && name.ends_with("_M_gen_randEv"))
            function.addFnAttr(Attribute::NoInline);
        else if (name.starts_with("_ZNSt24uniform_int_distribution") && !function.isDeclaration() &&
                 !function.hasFnAttribute(Attribute::NoInline))
            draws.push_back(&function);
    }
    for (Function* draw : draws) {
        move_recursion_out(*draw);
        draw->addFnAttr(Attribute::AlwaysInline);
    }
}

}  // namespace coevo::jit

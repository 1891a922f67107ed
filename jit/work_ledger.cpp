#include "jit/work_ledger.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/DebugInfo.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/Path.h>

#include <memory>
#include <utility>

#include "jit/profile_table.hpp"

namespace coevo::jit {
namespace {

using namespace llvm;

/// The qualified name, without what stands in brackets: "Walk::kick".
std::string plain_name(const std::string& symbol) {
    ItaniumPartialDemangler parts;
    if (parts.partialDemangle(symbol.c_str()) || !parts.isFunction()) return symbol;
    const std::unique_ptr<char, decltype(&std::free)> full(parts.getFunctionName(nullptr, nullptr),
                                                           &std::free);
    const auto [scope, symbols] = StringRef(full.get()).rsplit("::operator");
    std::string name;
    int depth = 0;
    for (const char letter : scope) {
        depth += static_cast<int>(StringRef("<([").contains(letter));
        if (depth == 0 && (letter != ':' || !name.empty())) name += letter;
        depth -= static_cast<int>(StringRef(">)]").contains(letter) && depth > 0);
    }
    return symbols.empty() ? name : name + "::operator" + symbols.str();
}

/// As operators spell it; empty for a function outside the problem's headers.
std::string tool_name(const std::string& symbol) {
    const std::string qualified = plain_name(symbol);
    StringRef name = qualified;
    for (const char* scope : {"coevo::ttp::", "coevo::tpp::", "coevo::", "problem::"})
        if (name.consume_front(scope)) return name.str();
    return "";
}

std::string own_name(const DISubprogram& function) {
    const std::string name = plain_name(
        (function.getLinkageName().empty() ? function.getName() : function.getLinkageName()).str());
    if (StringRef(name).contains("::$_") || StringRef(name).contains("'lambda") ||
        StringRef(name).starts_with("$_"))
        return "lambda at line " + std::to_string(function.getLine());
    return name;
}

/// Where code goes that is to run once the call has returned.
Instruction* after(CallBase& call) {
    auto* invoke = dyn_cast<InvokeInst>(&call);
    if (!invoke) return call.getNextNode();
    BasicBlock* next = invoke->getNormalDest();
    BasicBlock* between = BasicBlock::Create(call.getContext(), "", call.getFunction(), next);
    next->replacePhiUsesWith(call.getParent(), between);
    invoke->setNormalDest(between);
    return BranchInst::Create(next, between);
}

}  // namespace

WorkLedger::WorkLedger(Module& module, std::string file)
    : module_(module), file_(std::move(file)), names_{"(other)"} {
    IRBuilder<> code(module.getContext());
    const auto define = [&](Type* type) {
        return new GlobalVariable(module, type, false, GlobalValue::InternalLinkage,
                                  Constant::getNullValue(type));
    };
    work_ = define(ArrayType::get(code.getDoubleTy(), ProfileTable::capacity));
    calling_ = define(code.getInt32Ty());
}

int WorkLedger::index_of(const std::string& name) {
    const auto index = static_cast<int>(find(names_, name) - names_.begin());
    if (index == ProfileTable::capacity) return 0;
    if (std::cmp_equal(index, names_.size())) names_.push_back(name);
    return index;
}

WorkLedger::Owner WorkLedger::entering_tool(Owner owner, const std::string& symbol) {
    if (owner.entry % 2 == 1) return owner;
    const std::string name = tool_name(symbol);
    if (name.empty()) return owner;
    return {std::max(owner.kind, Owner::tool_unless_in_one), 2 * index_of(name) + 1};
}

WorkLedger::Owner WorkLedger::entering(Owner owner, const DISubprogram& function) {
    if (sys::path::filename(function.getFilename()) != file_ || function.isArtificial())
        return entering_tool(owner, function.getLinkageName().str());
    return {Owner::fixed, 2 * index_of(own_name(function))};
}

WorkLedger::Owner WorkLedger::owner_of(const Instruction& instruction) {
    SmallVector<const DISubprogram*> active;
    for (const DILocation* at = instruction.getDebugLoc(); at; at = at->getInlinedAt())
        active.push_back(at->getScope()->getSubprogram());
    if (active.empty()) active.push_back(instruction.getFunction()->getSubprogram());
    Owner owner;
    for (const DISubprogram* function : reverse(active))
        if (function) owner = entering(owner, *function);
    return owner;
}

WorkLedger::Mix WorkLedger::mix_of(const Instruction& instruction) {
    return {{owner_of(instruction), 1}};
}

WorkLedger::Mix WorkLedger::mix_of(const BasicBlock& block) {
    Mix mix;
    for (const Instruction& instruction : block)
        if (const Ticks ticks = cost(instruction); ticks > 0) mix[owner_of(instruction)] += ticks;
    return mix.empty() ? mix_of(*block.getTerminator()) : mix;
}

void WorkLedger::note(Instruction* place, Value* ticks, Mix mix) {
    notes_.push_back({place, ticks, std::move(mix)});
}

void WorkLedger::instrument(Function& function, const std::vector<CallBase*>& calls, Value* meter) {
    IRBuilder<> code(&function.front(), function.front().begin());
    Value* caller = code.CreateLoad(code.getInt32Ty(), calling_);
    Value* in_tool = code.CreateTrunc(caller, code.getInt1Ty());
    const auto entry = [&](Owner owner) -> Value* {
        if (owner.kind == Owner::caller) return caller;
        Value* own = code.getInt32(owner.entry);
        return owner.kind == Owner::fixed ? own : code.CreateSelect(in_tool, caller, own);
    };
    const auto book = [&](Owner owner, Value* amount, double factor) {
        Type* real = code.getDoubleTy();
        Value* sum = code.CreateGEP(real, work_, code.CreateLShr(entry(owner), 1));
        Value* work =
            code.CreateFMul(code.CreateSIToFP(amount, real), ConstantFP::get(real, factor));
        code.CreateStore(code.CreateFAdd(code.CreateLoad(real, sum), work), sum);
    };
    for (const auto& [place, ticks, mix] : std::exchange(notes_, {})) {
        code.SetInsertPoint(place);
        double total = 0;
        for (const auto& [owner, weight] : mix) total += static_cast<double>(weight);
        for (const auto& [owner, weight] : mix)
            if (weight > 0) book(owner, ticks, static_cast<double>(weight) / total / unit);
    }
    for (CallBase* call : calls) {
        code.SetInsertPoint(call);
        if (needs_flush(*call)) code.CreateStore(entry(owner_of(*call)), calling_);
        if (!is_kernel(*call)) continue;
        Value* before = code.CreateLoad(code.getInt64Ty(), meter);
        code.SetInsertPoint(after(*call));
        book(entering_tool(owner_of(*call), call->getCalledFunction()->getName().str()),
             code.CreateSub(code.CreateLoad(code.getInt64Ty(), meter), before), 1);
    }
}

void WorkLedger::close(int component) {
    constexpr std::size_t width = sizeof(ProfileTable::Name);
    std::string names(ProfileTable::capacity * width, '\0');
    for (std::size_t index = 0; index < names_.size(); ++index)
        names_[index].copy(&names[index * width], width - 1);
    Constant* content =
        ConstantStruct::getAnon({work_->getInitializer(),
                                 ConstantDataArray::getString(module_.getContext(), names, false)});
    work_->replaceAllUsesWith(new GlobalVariable(module_, content->getType(), false,
                                                 GlobalValue::ExternalLinkage, content,
                                                 profile_symbol(component)));
    work_->eraseFromParent();
    StripDebugInfo(module_);
}

}  // namespace coevo::jit

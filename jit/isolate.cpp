#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Module.h>

#include <map>

#include "jit/back_end.hpp"

namespace coevo::jit {
namespace {

using namespace llvm;

/// Starts the names of the functions in include/stand_ins.hpp.
const std::string stand_in_prefix = "coevo_stand_in_";

Function* define(Module& module, FunctionType* type, const std::string& name) {
    Function* function = Function::Create(type, GlobalValue::ExternalLinkage, name, module);
    function->setUWTableKind(UWTableKind::Default);
    BasicBlock::Create(module.getContext(), "", function);
    return function;
}

/// Gives `declared`, such as expf or llvm.exp.f32, a body that calls the stand-in for doubles.
void forward_as_double(Function& declared, Function& stand_in) {
    Function* bridge = define(*declared.getParent(), declared.getFunctionType(), "");
    IRBuilder<> code(&bridge->front());
    SmallVector<Value*> arguments;
    for (Argument& argument : bridge->args())
        arguments.push_back(code.CreateFPCast(&argument, code.getDoubleTy()));
    code.CreateRet(
        code.CreateFPCast(code.CreateCall(&stand_in, arguments), bridge->getReturnType()));
    declared.replaceAllUsesWith(bridge);
}

bool only_floating_point(const Function& function) {
    return all_of(function.getFunctionType()->subtypes(),
                  [](Type* type) { return type->isFloatingPointTy(); });
}

void use_stand_ins(Module& module) {
    for (Function& function : module) {
        if (!function.isDeclarationForLinker()) continue;
        StringRef name = function.getName();
        if (name.consume_front("llvm.")) name = name.split('.').first;
        Function* stand_in = module.getFunction(stand_in_prefix + name.str());
        if (!stand_in && (name.consume_back("f") || name.consume_back("l")) &&
            only_floating_point(function))
            stand_in = module.getFunction(stand_in_prefix + name.str());
        if (!stand_in) continue;
        if (stand_in->getFunctionType() == function.getFunctionType())
            function.replaceAllUsesWith(stand_in);
        else if (only_floating_point(function) && only_floating_point(*stand_in) &&
                 function.arg_size() == stand_in->arg_size())
            forward_as_double(function, *stand_in);
    }
}

/// A trajectory has one thread, and a fresh copy of every global.
void drop_thread_storage(Module& module) {
    for (GlobalVariable& variable : module.globals()) {
        if (!variable.isThreadLocal() || variable.isDeclaration()) continue;
        variable.setThreadLocal(false);
        for (User* user : make_early_inc_range(variable.users())) {
            auto* call = dyn_cast<IntrinsicInst>(user);
            if (!call || call->getIntrinsicID() != Intrinsic::threadlocal_address) continue;
            call->replaceAllUsesWith(&variable);
            call->eraseFromParent();
        }
    }
}

/// Pragmas could let sums be reordered, and so depend on the vector width.
void drop_floating_point_licence(Module& module) {
    for (Function& function : module)
        for (Instruction& instruction : instructions(function)) {
            if (isa<FPMathOperator>(instruction)) instruction.copyFastMathFlags(FastMathFlags());
            instruction.setMetadata(LLVMContext::MD_loop, nullptr);
        }
}

/// Removes llvm.global_ctors or llvm.global_dtors and returns its functions by priority.
std::vector<Function*> take_structors(Module& module, StringRef name) {
    GlobalVariable* table = module.getNamedGlobal(name);
    if (!table) return {};
    std::multimap<std::uint64_t, Function*> entries;
    for (Value* operand : table->getInitializer()->operands()) {
        auto* entry = cast<ConstantStruct>(operand);
        entries.emplace(cast<ConstantInt>(entry->getOperand(0))->getZExtValue(),
                        cast<Function>(entry->getOperand(1)));
    }
    table->eraseFromParent();
    std::vector<Function*> functions;
    for (const auto& entry : entries) functions.push_back(entry.second);
    return functions;
}

/// Defines a function that calls `steps` the first time that it is called.
Function* define_once(Module& module, const std::string& name,
                      const std::vector<Function*>& steps) {
    LLVMContext& context = module.getContext();
    Function* function = define(module, FunctionType::get(Type::getVoidTy(context), false), name);
    function->addFnAttr(Attribute::NoInline);
    IRBuilder<> code(&function->front());
    auto* done = new GlobalVariable(module, code.getInt1Ty(), false, GlobalValue::InternalLinkage,
                                    code.getFalse());
    BasicBlock* work = BasicBlock::Create(context, "", function);
    BasicBlock* end = BasicBlock::Create(context, "", function);
    code.CreateCondBr(code.CreateLoad(code.getInt1Ty(), done), end, work);
    code.SetInsertPoint(work);
    code.CreateStore(code.getTrue(), done);
    for (Function* step : steps) code.CreateCall(step);
    code.CreateBr(end);
    code.SetInsertPoint(end);
    code.CreateRetVoid();
    return function;
}

void define_operator(Module& module, const std::string& name, Function& body, Function& initialiser,
                     bool profile) {
    Function* entry = define(module, body.getFunctionType(), name);
    const AttributeList passing = body.getAttributes().removeFnAttributes(module.getContext());
    entry->setAttributes(passing);
    entry->setUWTableKind(UWTableKind::Default);
    IRBuilder<> code(&entry->front());
    if (profile && body.getSubprogram()) {
        // So that the body is inlined, and counted, as it is without line tables.
        entry->setSubprogram(MDNode::replaceWithDistinct(body.getSubprogram()->clone()));
        code.SetCurrentDebugLocation(
            DILocation::get(module.getContext(), 0, 0, entry->getSubprogram()));
    }
    code.CreateCall(&initialiser);
    CallInst* call = code.CreateCall(&body, SmallVector<Value*>(make_pointer_range(entry->args())));
    call->setAttributes(passing);
    // `entry` has no line table to take it in.
    if (body.getSubprogram() && !profile) call->setIsNoInline();
    code.CreateRet(call->getType()->isVoidTy() ? nullptr : call);
}

void export_only(Module& module, const std::vector<std::string>& names) {
    for (const char* list : {"llvm.used", "llvm.compiler.used", "llvm.global.annotations"})
        if (GlobalVariable* table = module.getNamedGlobal(list)) table->eraseFromParent();
    if (GlobalVariable* handle = module.getNamedGlobal("__dso_handle"))
        handle->setInitializer(Constant::getNullValue(handle->getValueType()));
    for (GlobalValue& value : module.global_values()) {
        if (value.isDeclarationForLinker()) continue;
        if (auto* object = dyn_cast<GlobalObject>(&value)) object->setComdat(nullptr);
        value.setVisibility(GlobalValue::DefaultVisibility);
        value.setLinkage(is_contained(names, value.getName()) ? GlobalValue::ExternalLinkage
                                                              : GlobalValue::InternalLinkage);
    }
}

}  // namespace

std::optional<Rejection> isolate(Module& module, const Job& job, const std::string& entry) {
    use_stand_ins(module);
    drop_thread_storage(module);
    drop_floating_point_licence(module);

    std::vector<Function*> destructors = take_structors(module, "llvm.global_dtors");
    destructors.push_back(module.getFunction("coevo_run_exit_handlers"));
    std::reverse(destructors.begin(), destructors.end());
    std::vector<std::string> exported = job.symbols;
    define_once(module, exported.emplace_back(finaliser_prefix + job.tag), destructors);
    Function* initialiser = define_once(module, initialiser_prefix + job.tag,
                                        take_structors(module, "llvm.global_ctors"));
    if (job.kind == Job::Kind::operator_object)
        define_operator(module, job.symbols.front(), *module.getFunction(entry), *initialiser,
                        job.options.profile);
    else
        exported.push_back(initialiser_prefix + job.tag);

    for (const std::string& symbol : job.symbols) {
        const GlobalValue* value = module.getNamedValue(symbol);
        if (!value || value->isDeclaration())
            return Rejection{"interface", job.file_name + " must define extern \"C\" " + symbol};
    }
    export_only(module, exported);
    return std::nullopt;
}

}  // namespace coevo::jit

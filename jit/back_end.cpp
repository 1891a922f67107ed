#include "jit/back_end.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>

#include "jit/work_ledger.hpp"

namespace coevo::jit {
namespace {

std::unique_ptr<llvm::TargetMachine> make_machine(const Target& target, bool quick) {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    llvm::InitializeNativeTargetAsmParser();
    std::string error;
    llvm::TargetOptions options;
    options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
    options.UseInitArray = true;
    options.TrapUnreachable = true;  // Undefined behaviour ends in a fault, not in other code.
    options.NoTrapAfterNoreturn = true;
    return std::unique_ptr<llvm::TargetMachine>(
        llvm::TargetRegistry::lookupTarget(target_triple, error)
            ->createTargetMachine(
                target_triple, target.cpu, target.features, options, llvm::Reloc::PIC_,
                llvm::CodeModel::Small,
                quick ? llvm::CodeGenOptLevel::Less : llvm::CodeGenOptLevel::Default));
}

class Optimiser {
public:
    explicit Optimiser(llvm::TargetMachine& machine) : builder_(&machine, tuning()) {
        builder_.registerModuleAnalyses(modules_);
        builder_.registerCGSCCAnalyses(call_graphs_);
        builder_.registerFunctionAnalyses(functions_);
        builder_.registerLoopAnalyses(loops_);
        builder_.crossRegisterProxies(loops_, functions_, call_graphs_, modules_);
    }

    void run(llvm::Module& module, const std::string& pipeline) {
        llvm::ModulePassManager passes;
        llvm::cantFail(builder_.parsePassPipeline(passes, pipeline));
        passes.run(module, modules_);
    }

    /// Inlining and the scalar passes.
    void simplify(llvm::Module& module, llvm::OptimizationLevel level) {
        builder_.buildModuleSimplificationPipeline(level, llvm::ThinOrFullLTOPhase::None)
            .run(module, modules_);
    }

    /// Vectorising and unrolling.
    void tune(llvm::Module& module, llvm::OptimizationLevel level) {
        builder_.buildModuleOptimizationPipeline(level, llvm::ThinOrFullLTOPhase::None)
            .run(module, modules_);
    }

    llvm::FunctionAnalysisManager& function_analyses() { return functions_; }

private:
    static llvm::PipelineTuningOptions tuning() {
        llvm::PipelineTuningOptions options;
        options.SLPVectorization = true;
        options.CallGraphProfile = false;
        return options;
    }

    llvm::LoopAnalysisManager loops_;
    llvm::FunctionAnalysisManager functions_;
    llvm::CGSCCAnalysisManager call_graphs_;
    llvm::ModuleAnalysisManager modules_;
    llvm::PassBuilder builder_;
};

void retarget(llvm::Module& module, const Target& target) {
    for (llvm::Function& function : module) {
        if (function.isDeclaration()) continue;
        std::string features = function.getFnAttribute("target-features").getValueAsString().str();
        if (!target.features.empty())
            features = target.features + (features.empty() ? "" : ",") + features;
        function.addFnAttr("target-cpu", target.cpu);
        function.addFnAttr("target-features", features);
        function.addFnAttr("tune-cpu", target.cpu.starts_with("x86-64") ? "generic" : target.cpu);
    }
}

/// Initial values other than zero are part of the object, so they would be cached, sent to every
/// worker and copied for every trajectory. Says what to do about too many of them.
std::optional<std::string> excess_of_data(const llvm::Module& module) {
    constexpr std::uint64_t most_bytes = 4 << 20;
    std::uint64_t total = 0;
    std::pair<std::uint64_t, std::string> largest;
    for (const llvm::GlobalVariable& variable : module.globals()) {
        if (variable.isDeclaration()) continue;
        // The back end leaves out zeros only if they can be written to.
        if (variable.getInitializer()->isNullValue() && !variable.isConstant()) continue;
        const std::uint64_t bytes =
            module.getDataLayout().getTypeAllocSize(variable.getValueType());
        total += bytes;
        if (bytes > largest.first) largest = {bytes, variable.getName().str()};
    }
    if (total <= most_bytes) return std::nullopt;
    const std::string name = llvm::demangle(largest.second);
    return "has more than 4 MiB of global, static or constant data with initial values, the "
           "largest being '" +
           name.substr(name.find_last_of(":.") + 1, 80) +
           "'; use std::vector, sized by the instance and filled when it is first needed";
}

}  // namespace

JobResult emit_object(llvm::Module& module, const Job& job, const std::string& entry) {
    const bool quick = job.options.checked;
    const auto level = quick ? llvm::OptimizationLevel::O1 : llvm::OptimizationLevel::O2;
    if (const auto refusal = isolate(module, job, entry)) return {refusal->stage, refusal->message};

    // Everything up to the meter is done for plain x86-64, so the count cannot depend on the CPU.
    const auto plain = make_machine({"x86-64", ""}, quick);
    Optimiser portable(*plain);
    portable.run(module, "globaldce");
    if (job.kind == Job::Kind::operator_object)
        if (const auto refusal = check_symbols(module, job))
            return {refusal->stage, refusal->message};
    const std::optional<std::string> excess = excess_of_data(module);
    if (excess && job.options.small_data) return {"policy", job.file_name + " " + *excess};
    if (job.options.metered) pin_meter(module);
    portable.simplify(module, level);
    if (job.options.metered) {
        portable.run(module, "elim-avail-extern,globaldce,function(loop-simplify,lcssa)");
        std::optional<WorkLedger> ledger;
        if (job.options.profile) ledger.emplace(module, job.file_name);
        add_meter(module, portable.function_analyses(), ledger ? &*ledger : nullptr);
        if (ledger) ledger->close(job.component);
    }

    const Target target = resolve_target(job.options.cpu);
    retarget(module, target);
    const auto machine = make_machine(target, quick || job.options.profile);
    Optimiser tuned(*machine);
    if (job.options.metered) tuned.run(module, "function(mem2reg,instsimplify,simplifycfg)");
    // A profile runs only a few trajectories, which would not repay this.
    if (!job.options.profile) tuned.tune(module, level);

    llvm::SmallString<0> bytes;
    llvm::raw_svector_ostream stream(bytes);
    llvm::legacy::PassManager passes;
    if (machine->addPassesToEmitFile(passes, stream, nullptr, llvm::CodeGenFileType::ObjectFile))
        return {"toolchain", "this LLVM cannot write x86-64 objects"};
    passes.run(module);
    return {.payload = std::string(bytes), .cacheable = !excess};
}

}  // namespace coevo::jit

#pragma once

#include <optional>
#include <string>

#include "jit/job.hpp"

namespace llvm {
class Function;
class Module;
template <typename Unit, typename... Extra>
class AnalysisManager;
}  // namespace llvm

// The steps from Clang's IR to an object, in the order in which emit_object takes them.
namespace coevo::jit {

class WorkLedger;

constexpr const char* target_triple = "x86_64-pc-linux-gnu";

/// Makes the module self-contained: it exports the job's symbols, its initialiser and its
/// finaliser, and calls stand-ins for whatever would vary between runs or CPUs. `entry` is an
/// operator's function. Refuses a unit that lacks one of its symbols.
std::optional<Rejection> isolate(llvm::Module& module, const Job& job, const std::string& entry);

/// Refuses an operator that needs a symbol or an instruction outside the allow-list, or too much
/// static memory.
std::optional<Rejection> check_symbols(const llvm::Module& module, const Job& job);

/// Keeps the optimiser from caching the count, which it cannot yet see changing. add_meter undoes
/// it.
void pin_meter(llvm::Module& module);

/// Makes every function count its work in coevo_meter, and in the ledger unless that is null.
void add_meter(llvm::Module& module, llvm::AnalysisManager<llvm::Function>& analyses,
               WorkLedger* ledger);

JobResult emit_object(llvm::Module& module, const Job& job, const std::string& entry);

}  // namespace coevo::jit

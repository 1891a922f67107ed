#pragma once

#include <compare>
#include <map>
#include <string>
#include <vector>

#include "jit/work_costs.hpp"

namespace llvm {
class DISubprogram;
class GlobalVariable;
class Instruction;
class Module;
}  // namespace llvm

namespace coevo::jit {

/// Books what the meter charges to the functions that it came from, by the module's line tables.
/// Work belongs to the innermost function of the operator's file or, if that has called a function
/// of the problem's headers, to this tool. The C++ library works for whoever calls it. The ledger
/// adds its code after the meter's, so the count is that of the ordinary build.
class WorkLedger {
public:
    struct Owner {
        /// Code that was not inlined learns only at run time who called it.
        enum Kind { caller, tool_unless_in_one, fixed } kind = caller;
        /// Twice the function's index, plus 1 for a tool.
        int entry = 0;

        auto operator<=>(const Owner&) const = default;
    };
    /// The proportions in which owners share a charge.
    using Mix = std::map<Owner, Ticks>;

    /// `file` is the name of the operator's.
    WorkLedger(llvm::Module& module, std::string file);

    Mix mix_of(const llvm::Instruction& instruction);
    Mix mix_of(const llvm::BasicBlock& block);

    /// The value `ticks` is charged at `place`.
    void note(llvm::Instruction* place, llvm::Value* ticks, Mix mix);
    /// Adds the code for what was noted since the last time, and for the function's own `calls`.
    void instrument(llvm::Function& function, const std::vector<llvm::CallBase*>& calls,
                    llvm::Value* meter);
    /// Defines profile_symbol(component), and drops the line tables.
    void close(int component);

private:
    struct Note {
        llvm::Instruction* place;
        llvm::Value* ticks;
        Mix mix;
    };

    Owner owner_of(const llvm::Instruction& instruction);
    Owner entering(Owner owner, const llvm::DISubprogram& function);
    Owner entering_tool(Owner owner, const std::string& symbol);
    int index_of(const std::string& name);

    llvm::Module& module_;
    std::string file_;
    llvm::GlobalVariable* work_;
    llvm::GlobalVariable* calling_;  ///< The entry of whoever makes the call that is under way.
    std::vector<std::string> names_;
    std::vector<Note> notes_;
};

}  // namespace coevo::jit

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "jit/job.hpp"

namespace clang {
class ASTConsumer;
class CodeGenerator;
class Preprocessor;
}  // namespace clang

namespace coevo::jit {

/// What an operator's directives and syntax tree show.
struct Findings {
    std::optional<Rejection> policy;
    std::optional<Rejection> interface;
    std::string entry;  ///< The symbol of the function that has exactly the expected signature.
    /// Else, code to append that defines such a function, `adapter_name`, by calling the
    /// operator's.
    std::string adapter;
};

constexpr const char* adapter_name = "coevo_adapter";

/// Refuses foreign includes.
void watch_directives(clang::Preprocessor& preprocessor, const Job& job, Findings& findings);

/// Refuses assembly and access to the meter, and finds the operator's function. It must see the
/// end of the file before `generator` does, which it asks to emit that function.
std::unique_ptr<clang::ASTConsumer> make_inspector(const Job& job, clang::CodeGenerator& generator,
                                                   Findings& findings);

}  // namespace coevo::jit

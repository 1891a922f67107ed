#include "jit/syntax_rules.hpp"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/GlobalDecl.h>
#include <clang/AST/RecursiveASTVisitor.h>
#include <clang/CodeGen/ModuleBuilder.h>
#include <clang/Lex/Preprocessor.h>

#include "jit/values.hpp"

namespace coevo::jit {
namespace {

using namespace clang;

bool in_source(const SourceManager& sources, SourceLocation place) {
    return place.isValid() &&
           sources.getFileID(sources.getExpansionLoc(place)) == sources.getMainFileID();
}

std::string at(const Job& job, const SourceManager& sources, SourceLocation place) {
    return job.file_name + ":" + std::to_string(sources.getPresumedLineNumber(place)) + ": ";
}

class DirectiveRules : public PPCallbacks {
public:
    DirectiveRules(const SourceManager& sources, const Job& job, Findings& findings)
        : sources_(sources), job_(job), findings_(findings) {}

    void InclusionDirective(SourceLocation place, const Token&, StringRef name, bool,
                            CharSourceRange, OptionalFileEntryRef file, StringRef, StringRef,
                            const Module*, bool, SrcMgr::CharacteristicKind) override {
        if (in_source(sources_, place) && !(file && allowed(name, file->getName())))
            refuse(place, "including '" + name.str() +
                              "' is not allowed; the standard library and the problem's header are "
                              "all there is, and both are already included");
    }

    void EmbedDirective(SourceLocation place, StringRef, bool, OptionalFileEntryRef,
                        const LexEmbedParametersResult&) override {
        refuse(place, "#embed is not allowed; an operator reads no files");
    }

private:
    bool allowed(StringRef name, StringRef path) const {
        static constexpr StringRef c_headers[] = {
            "assert.h", "ctype.h", "errno.h",  "float.h",  "inttypes.h", "iso646.h",
            "limits.h", "math.h",  "memory.h", "stdarg.h", "stdbool.h",  "stddef.h",
            "stdint.h", "stdio.h", "stdlib.h", "string.h", "time.h",     "sys/time.h"};
        if (name.contains("..") || name.starts_with("/")) return false;
        return llvm::is_contained(c_headers, name) || path.contains("/c++/") ||
               name.starts_with("coevo/") || name == job_.header.filename().string();
    }

    void refuse(SourceLocation place, const std::string& reason) {
        if (!findings_.policy) findings_.policy = {"policy", at(job_, sources_, place) + reason};
    }

    const SourceManager& sources_;
    const Job& job_;
    Findings& findings_;
};

class TreeRules : public RecursiveASTVisitor<TreeRules> {
public:
    TreeRules(const SourceManager& sources, const Job& job, Findings& findings)
        : sources_(sources), job_(job), findings_(findings) {}

    bool shouldVisitTemplateInstantiations() const { return true; }

    bool VisitAsmStmt(AsmStmt* statement) { return refuse(statement->getAsmLoc(), no_assembly); }

    bool VisitDecl(Decl* declaration) {
        const SourceLocation place = declaration->getLocation();
        if (isa<FileScopeAsmDecl>(declaration) || declaration->hasAttr<AsmLabelAttr>())
            return refuse(place, no_assembly);
        for (const Attr* attribute : declaration->attrs())
            if (isa<SectionAttr, AliasAttr, IFuncAttr, WeakRefAttr, NakedAttr, TargetAttr,
                    TargetClonesAttr, CPUDispatchAttr, CPUSpecificAttr>(attribute))
                return refuse(place, std::string("the attribute '") + attribute->getSpelling() +
                                         "' is not allowed; write portable C++");
        if (const auto* value = dyn_cast<ValueDecl>(declaration); value && reserved(*value))
            return refuse(place, reserved_message(*value));
        return true;
    }

    bool VisitDeclRefExpr(DeclRefExpr* use) {
        return !reserved(*use->getDecl()) ||
               refuse(use->getLocation(), reserved_message(*use->getDecl()));
    }

private:
    static constexpr const char* no_assembly = "assembly is not allowed; write portable C++";

    static bool declares_values(const ValueDecl& value) {
        const auto* variable = dyn_cast<VarDecl>(&value);
        return variable && !variable->hasDefinition() &&
               value.getType().getCanonicalType().getAsString() == values_type();
    }

    static std::string values_type() {
        return "const double[" + std::to_string(max_components) + "][" +
               std::to_string(max_values) + "]";
    }

    /// The meter and the rest of the runtime, under any declaration that would link to them.
    bool reserved(const ValueDecl& value) const {
        if (!value.getIdentifier()) return false;
        const StringRef name = value.getName();
        if (name == values_symbol && job_.options.values && declares_values(value)) return false;
        if (name == "charge") return value.getQualifiedNameAsString() == "coevo::charge";
        if (name == adapter_name || !(name.starts_with("coevo_") || name.starts_with("_Z")))
            return false;
        if (const auto* function = dyn_cast<FunctionDecl>(&value)) return function->isExternC();
        const auto* variable = dyn_cast<VarDecl>(&value);
        return variable && variable->hasExternalFormalLinkage();
    }

    std::string reserved_message(const ValueDecl& value) const {
        if (value.getName() == values_symbol)
            return job_.options.values
                       ? "'coevo_values' may only be declared, as " + values_type()
                       : "'coevo_values' is set only while an operator is being tuned; write the "
                         "numbers into the code";
        return "'" + value.getNameAsString() +
               "' belongs to the work meter and its runtime, which operators may not touch; use "
               "env.should_stop(), env.progress() and env.rng";
    }

    bool refuse(SourceLocation place, const std::string& reason) {
        if (!findings_.policy) findings_.policy = {"policy", at(job_, sources_, place) + reason};
        return false;
    }

    const SourceManager& sources_;
    const Job& job_;
    Findings& findings_;
};

class Inspector : public ASTConsumer {
public:
    Inspector(const Job& job, CodeGenerator& generator, Findings& findings)
        : job_(job), generator_(generator), findings_(findings) {}

    void HandleTranslationUnit(ASTContext& context) override {
        context_ = &context;
        const SourceManager& sources = context.getSourceManager();
        TreeRules rules(sources, job_, findings_);
        for (Decl* declaration : context.getTranslationUnitDecl()->noload_decls()) {
            if (declaration->isFromASTFile() || declaration->isImplicit()) continue;
            if (!in_source(sources, declaration->getLocation())) continue;
            rules.TraverseDecl(declaration);
            collect(declaration);
        }
        if (findings_.policy || context.getDiagnostics().hasErrorOccurred()) return;

        const auto alias =
            context.getTranslationUnitDecl()->lookup(&context.Idents.get(expected_alias()));
        expected_ =
            cast<TypedefNameDecl>(alias.front())->getUnderlyingType()->getAs<FunctionProtoType>();
        choose_entry();
    }

private:
    std::string expected_alias() const {
        return "coevo_expected_" + std::to_string(job_.component);
    }

    void collect(Decl* declaration) {
        if (isa<NamespaceDecl, LinkageSpecDecl>(declaration)) {
            for (Decl* member : cast<DeclContext>(declaration)->noload_decls()) collect(member);
            return;
        }
        auto* named = dyn_cast<NamedDecl>(declaration);
        if (!named || !named->getIdentifier() || isa<CXXMethodDecl>(named)) return;
        const auto* function = dyn_cast<FunctionDecl>(named);
        if (function ? function->doesThisDeclarationHaveABody()
                     : isa<FunctionTemplateDecl, VarDecl>(named))
            candidates_.push_back(named);
    }

    bool same_value_type(QualType a, QualType b) const {
        return context_->hasSameUnqualifiedType(a.getNonReferenceType(), b.getNonReferenceType());
    }

    static bool writable(QualType type) {
        return type->isLValueReferenceType() && !type.getNonReferenceType().isConstQualified();
    }

    bool exact(const NamedDecl* candidate) const {
        const auto* function = dyn_cast<FunctionDecl>(candidate);
        return function && context_->hasSameFunctionTypeIgnoringExceptionSpec(
                               function->getType(), QualType(expected_, 0));
    }

    /// The right types, however they are passed, and then only parameters with defaults.
    bool fits(const NamedDecl* candidate) const {
        const auto* function = dyn_cast<FunctionDecl>(candidate);
        const unsigned count = expected_->getNumParams();
        if (!function || function->getNumParams() < count ||
            function->getMinRequiredArguments() > count ||
            !same_value_type(function->getReturnType(), expected_->getReturnType()))
            return false;
        for (unsigned index = 0; index < count; ++index) {
            const QualType given = function->getParamDecl(index)->getType();
            const QualType wanted = expected_->getParamType(index);
            if (!same_value_type(given, wanted)) return false;
            if (writable(wanted) && !given->isLValueReferenceType()) return false;
        }
        return true;
    }

    /// A template or a lambda is only known to fit once its adapter compiles.
    int rank(const NamedDecl* candidate) const {
        if (candidate->getName() == adapter_name) return exact(candidate) ? 6 : 0;
        if (candidate->getName() != job_.function) return fits(candidate) ? 1 : 0;
        return exact(candidate) ? 5 : fits(candidate) ? 4 : isa<FunctionDecl>(candidate) ? 2 : 3;
    }

    void choose_entry() {
        std::vector<const NamedDecl*> best;
        int best_rank = 1;
        for (const NamedDecl* candidate : candidates_) {
            const int own = rank(candidate);
            if (own > best_rank) best.clear();
            if (own >= best_rank) best.push_back(candidate);
            best_rank = std::max(best_rank, own);
        }
        const std::string wanted = "`" + job_.declaration + "`";
        if (best.empty()) return refuse(job_.file_name + " must define " + wanted);
        const NamedDecl* chosen = best.front();
        const std::string place = at(job_, context_->getSourceManager(), chosen->getLocation());
        if (best_rank == 2)
            return refuse(
                place + job_.function + " has the type `" +
                cast<FunctionDecl>(chosen)->getType().getAsString(context_->getPrintingPolicy()) +
                "`, but must be " + wanted);
        if (best_rank == 1 && best.size() > 1)
            return refuse(place + "both " + chosen->getNameAsString() + " and " +
                          best[1]->getNameAsString() + " could be the operator; name it " + wanted);
        if (!exact(chosen) || job_.standalone) return write_adapter(*chosen);
        const GlobalDecl entry(cast<FunctionDecl>(chosen));
        generator_.GetAddrOfGlobal(entry, false);  // It may be static or inline, and unused.
        findings_.entry = generator_.GetMangledName(entry).str();
    }

    void write_adapter(const NamedDecl& target) {
        std::string name = "::" + target.getNameAsString();
        for (const DeclContext* scope = target.getDeclContext(); scope; scope = scope->getParent())
            if (const auto* space = dyn_cast<NamespaceDecl>(scope); space && space->getIdentifier())
                name.insert(0, "::" + space->getNameAsString());

        const auto* function = dyn_cast<FunctionDecl>(&target);
        std::string parameters;
        std::string arguments;
        for (unsigned index = 0; index < expected_->getNumParams(); ++index) {
            const std::string number = std::to_string(index);
            const std::string separator = index > 0 ? ", " : "";
            parameters += separator + "coevo_adapting::Parameter<" + expected_alias() + ", " +
                          number + "> coevo_" + number;
            const bool copy = function && writable(function->getParamDecl(index)->getType()) &&
                              !writable(expected_->getParamType(index));
            arguments += separator + (copy ? "coevo_adapting::Copy(coevo_" + number + ").get()"
                                           : "coevo_" + number);
        }
        findings_.adapter = "coevo_adapting::Result<" + expected_alias() + "> " + adapter_name +
                            "(" + parameters + ") { return " + name + "(" + arguments + "); }\n";
    }

    void refuse(const std::string& message) { findings_.interface = {"interface", message}; }

    const Job& job_;
    CodeGenerator& generator_;
    Findings& findings_;
    ASTContext* context_ = nullptr;
    const FunctionProtoType* expected_ = nullptr;
    std::vector<const NamedDecl*> candidates_;
};

}  // namespace

void watch_directives(Preprocessor& preprocessor, const Job& job, Findings& findings) {
    preprocessor.addPPCallbacks(
        std::make_unique<DirectiveRules>(preprocessor.getSourceManager(), job, findings));
}

std::unique_ptr<ASTConsumer> make_inspector(const Job& job, CodeGenerator& generator,
                                            Findings& findings) {
    return std::make_unique<Inspector>(job, generator, findings);
}

}  // namespace coevo::jit

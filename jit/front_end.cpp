#include <clang/Basic/DiagnosticSema.h>
#include <clang/CodeGen/ModuleBuilder.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Frontend/MultiplexConsumer.h>
#include <clang/Lex/Lexer.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <clang/Serialization/ASTWriter.h>
#include <llvm/IR/LLVMContext.h>

#include "base/codec.hpp"
#include "base/digest.hpp"
#include "base/machine_failure.hpp"
#include "jit/back_end.hpp"
#include "jit/error_report.hpp"
#include "jit/file_view.hpp"
#include "jit/header_names.hpp"
#include "jit/job.hpp"
#include "jit/syntax_rules.hpp"
#include "jit/toolchain.hpp"

// This runs once in a process that then exits, so Clang's and LLVM's large structures are never
// taken apart.
namespace coevo::jit {
namespace {

using namespace clang;
using namespace std::string_view_literals;

/// A folder that exists only in memory.
const std::string virtual_folder = "/coevo-source";

std::vector<std::string> arguments(const Job& job) {
    // The front end always compiles for plain x86-64, so that the meter sees the same code
    // whatever CPU the back end then tunes it for.
    std::vector<std::string> list{
        toolchain().clang, "--driver-mode=g++", "-fsyntax-only",
        std::string("--target=") + target_triple,
        "-resource-dir=" + toolchain().clang_resources.string(), "--no-default-config", "-nostdinc",
        "-std=gnu++20", "-O2", "-fPIC", "-march=x86-64", "-ffp-contract=off", "-fno-math-errno",
        "-fno-finite-loops", "-fno-threadsafe-statics", "-fno-stack-protector",
        "-ftrivial-auto-var-init=zero",
        // Clang takes 8 bytes for each element that it zeroes.
        "-ftrivial-auto-var-init-max-size=16777216", "-Wno-everything", "-ferror-limit=20",
        "-fno-caret-diagnostics", "-ftemplate-backtrace-limit=0", "-D__DATE__=\"Jan  1 2000\"",
        "-D__TIME__=\"00:00:00\"", "-I" + virtual_folder};
    const auto add = [&](std::initializer_list<const char*> more) {
        list.insert(list.end(), more.begin(), more.end());
    };
    for (const std::string& folder : system_header_folders()) list.push_back("-isystem" + folder);
    // As it is from glibc 2.34 on. Before, the C++ library looks for thread functions at run time.
    add({"-D_GLIBCXX_GTHREAD_USE_WEAK=0"});
    for (const auto& folder : job.folders) {
        list.push_back("-I" + folder.string());
        list.push_back("-fmacro-prefix-map=" + folder.string() + "/=");
    }
    const bool unit = job.kind == Job::Kind::unit_object;
    const bool searches = !unit || job.options.metered;
    if (searches) add({"-DCOEVO_IN_TRAJECTORY"});
    if (unit) add({"-fthreadsafe-statics", "-include", "stand_ins.hpp"});
    if (job.options.line_tables || job.options.profile)
        add({"-Xclang", "-debug-info-kind=line-tables-only", "-Xclang", "-dwarf-version=4",
             "-Xclang", "-fdebug-info-for-profiling"});
    if (job.options.line_tables) add({"-fno-optimize-sibling-calls"});
    if (job.options.no_tools) add({"-DCOEVO_NO_TOOLS"});
    if (job.options.checked) add({"-DCOEVO_CHECKED", "-D_GLIBCXX_ASSERTIONS"});
    if (job.options.checked && searches)
        add({"-Xclang", "-fsanitize=array-bounds,return,integer-divide-by-zero"});
    add({"-x", job.kind == Job::Kind::precompiled_header ? "c++-header" : "c++"});
    list.push_back(virtual_folder + "/" + job.file_name);
    return list;
}

class RemarkCollector : public DiagnosticConsumer {
public:
    std::vector<Remark> remarks;
    bool name_clash = false;
    int shortage = 0;  ///< The errno with which the machine failed to open or read a file.

    void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& info) override {
        DiagnosticConsumer::HandleDiagnostic(level, info);
        if (level != DiagnosticsEngine::Note) in_error_ = level >= DiagnosticsEngine::Error;
        if (!in_error_) return;
        static constexpr unsigned clashes[] = {diag::err_ambiguous_reference,
                                               diag::err_ovl_ambiguous_call,
                                               diag::err_redefinition,
                                               diag::err_redefinition_different_kind,
                                               diag::err_redefinition_different_type,
                                               diag::err_redefinition_different_typedef,
                                               diag::err_ovl_diff_return_type,
                                               diag::err_static_non_static};
        name_clash |= llvm::is_contained(clashes, info.getID());

        Remark& remark = remarks.emplace_back();
        remark.error = level != DiagnosticsEngine::Note;
        llvm::SmallString<256> message;
        info.FormatDiagnostic(message);
        remark.message = message.str();
        if (info.getID() == diag::err_cannot_open_file)
            for (const int error : {ENOMEM, EMFILE, ENFILE})
                if (message.ends_with(std::generic_category().message(error))) shortage = error;
        if (info.hasSourceManager() && info.getLocation().isValid())
            locate(remark, info.getSourceManager(), info.getLocation());
    }

private:
    static void locate(Remark& remark, const SourceManager& sources, SourceLocation place) {
        place = sources.getFileLoc(place);
        const PresumedLoc presumed = sources.getPresumedLoc(place);
        if (presumed.isInvalid()) return;
        remark.file = presumed.getFilename();
        remark.line = presumed.getLine();
        remark.column = presumed.getColumn();
        if (sources.isInSystemHeader(place)) return;
        const auto [file, offset] = sources.getDecomposedLoc(place);
        remark.origin =
            file == sources.getMainFileID() ? Remark::Origin::source : Remark::Origin::problem;
        remark.code = sources.getBufferData(file)
                          .substr(offset - (remark.column - 1))
                          .take_until([](char letter) { return letter == '\n' || letter == '\r'; });
    }

    bool in_error_ = false;
};

class PrecompileAction : public GeneratePCHAction {
public:
    const std::shared_ptr<PCHBuffer> buffer = std::make_shared<PCHBuffer>();

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& clang, StringRef) override {
        return std::make_unique<PCHGenerator>(
            clang.getPreprocessor(), clang.getModuleCache(), "", "", buffer,
            ArrayRef<std::shared_ptr<ModuleFileExtension>>(), false, /*IncludeTimestamps=*/false);
    }
};

class TranslateAction : public ASTFrontendAction {
public:
    explicit TranslateAction(const Job& job) : job_(job) {}

    Findings findings;
    llvm::Module* module = nullptr;

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& clang, StringRef) override {
        auto* context = new llvm::LLVMContext;
        context->setDiscardValueNames(true);
        generator_ =
            CreateLLVMCodeGen(clang.getDiagnostics(), job_.file_name, &clang.getVirtualFileSystem(),
                              clang.getHeaderSearchOpts(), clang.getPreprocessorOpts(),
                              clang.getCodeGenOpts(), *context);
        std::vector<std::unique_ptr<ASTConsumer>> consumers;
        if (job_.kind == Job::Kind::operator_object) {
            watch_directives(clang.getPreprocessor(), job_, findings);
            consumers.push_back(make_inspector(job_, *generator_, findings));
        }
        consumers.emplace_back(generator_);
        return std::make_unique<MultiplexConsumer>(std::move(consumers));
    }

    void EndSourceFileAction() override { module = generator_->ReleaseModule(); }

private:
    const Job& job_;
    CodeGenerator* generator_ = nullptr;
};

struct Parse {
    std::string errors;
    int error_count = 0;
    bool name_clash = false;
    std::vector<std::string> files_read;
    int shortage = 0;
};

llvm::IntrusiveRefCntPtr<llvm::vfs::InMemoryFileSystem> memory_files(const Job& job,
                                                                     const std::string& text) {
    auto memory = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
    const auto add = [&](const std::string& name, StringRef bytes) {
        memory->addFile(virtual_folder + "/" + name, 0,
                        llvm::MemoryBuffer::getMemBuffer(bytes, name, false));
    };
    add(job.file_name, text);
    if (job.kind == Job::Kind::operator_object) {
        add("prelude.pch", job.precompiled_header);
        add("prelude.hpp", job.prelude);
        // Including the problem's header again does nothing, even if it has no include guard.
        add(job.header.filename(), "");
        add("coevo" / job.header.filename(), "");
    }
    return memory;
}

Parse parse(const Job& job, const std::string& text, FrontendAction& action) {
    auto& collector = *new RemarkCollector;
    const std::vector<std::string> words = arguments(job);
    std::vector<const char*> pointers;
    for (const std::string& word : words) pointers.push_back(word.c_str());
    CreateInvocationOptions options;
    options.Diags = CompilerInstance::createDiagnostics(new DiagnosticOptions, &collector, false);
    const std::shared_ptr<CompilerInvocation> invocation = createInvocation(pointers, options);
    if (!invocation) return {"Clang cannot start: " + error_report(collector.remarks, {}), 1};

    invocation->getFrontendOpts().DisableFree = true;
    invocation->getLangOpts().PCHInstantiateTemplates = true;
    if (job.kind == Job::Kind::operator_object) {
        PreprocessorOptions& preprocessor = invocation->getPreprocessorOpts();
        preprocessor.ImplicitPCHInclude = virtual_folder + "/prelude.pch";
        // The cache has checked its inputs by content, where Clang would go by their times.
        preprocessor.DisablePCHOrModuleValidation = DisableValidationForModuleKind::PCH;
    }

    const auto disk = llvm::makeIntrusiveRefCnt<FileView>();
    std::vector<std::string> folders;
    for (const auto& entry : invocation->getHeaderSearchOpts().UserEntries) {
        disk->allow(entry.Path, entry.Group == frontend::Angled);
        folders.push_back(entry.Path);
    }
    const auto files = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(disk);
    files->pushOverlay(memory_files(job, text));

    auto& clang = *new CompilerInstance;
    clang.setInvocation(invocation);
    clang.createDiagnostics(&collector, false);
    clang.createFileManager(files);
    clang.ExecuteAction(action);
    return {error_report(collector.remarks, folders), static_cast<int>(collector.getNumErrors()),
            collector.name_clash, disk->files_read(), collector.shortage};
}

/// A digest of the tokens. Layout counts only where it has a meaning: in a directive.
std::string fingerprint(const std::string& source) {
    LangOptions language;
    std::vector<std::string> includes;
    LangOptions::setLangDefaults(language, Language::CXX, llvm::Triple(target_triple), includes,
                                 LangStandard::lang_gnucxx20);
    const char* const begin = source.c_str();
    Lexer lexer(SourceLocation(), language, begin, begin, begin + source.size());
    std::string tokens;
    int directive_tokens = 0;
    for (Token token; lexer.LexFromRawLexer(token), token.isNot(tok::eof);) {
        if (token.isAtStartOfLine()) {
            if (directive_tokens > 0) codec::put(tokens, "\n"sv);
            directive_tokens = token.is(tok::hash) ? 1 : 0;
        } else if (directive_tokens > 0) {
            // "#define F (x)" is not "#define F(x)".
            if (++directive_tokens == 4 && token.is(tok::l_paren) && token.hasLeadingSpace())
                codec::put(tokens, " "sv);
        }
        codec::put(tokens, std::string_view(lexer.getBufferLocation() - token.getLength(),
                                            token.getLength()));
    }
    return digest(tokens);
}

struct Translation {
    std::string text;
    Parse parse;
    Findings findings;
    llvm::Module* module = nullptr;
};

Translation translate(const Job& job, const std::string& text) {
    TranslateAction action(job);
    const Parse result = parse(job, text, action);
    return {text, result, action.findings, action.module};
}

const std::string own_namespace = "namespace coevo_operator {\n";

Translation translate_operator(const Job& job, const std::string& numbered) {
    Translation best = translate(job, numbered);
    if (best.parse.name_clash && !best.findings.policy) {
        // In a namespace of its own, the operator's names hide the problem's and the C library's.
        // That is not the first try, since it breaks `::name` and specialisations in std.
        Translation nested = translate(job, own_namespace + numbered + "\n\n}");
        if (nested.parse.error_count == 0 && !nested.findings.interface) best = std::move(nested);
    }
    if (best.findings.adapter.empty() || job.standalone) return best;
    Translation adapted = translate(job, best.text + "\n\n" + best.findings.adapter);
    if (adapted.findings.entry.empty())
        adapted.findings.interface = {
            "interface", job.file_name + " must define `" + job.declaration +
                             "`, but its function cannot be called so:\n" + adapted.parse.errors};
    return adapted;
}

std::string standalone_text(const Job& job, const Translation& translation) {
    std::string text = "#include \"" + job.file_name + "\"\n";
    if (translation.text.starts_with(own_namespace)) text = own_namespace + text + "}\n";
    return text + "#define " + adapter_name + " " + job.symbols.front() + "\nextern \"C\" " +
           translation.findings.adapter;
}

JobResult lack_of_files(const Parse& parse) {
    return {"machine", describe_failure("the compiler cannot read a header", parse.shortage)};
}

JobResult precompile(const Job& job) {
    PrecompileAction action;
    const Parse result = parse(job, job.source, action);
    if (result.shortage != 0) return lack_of_files(result);
    if (result.errors.find("'bits/stdc++.h' file not found") != std::string::npos ||
        !std::filesystem::exists(toolchain().clang_resources / "include/stddef.h"))
        return {"toolchain",
                "the C++ headers that operators need are missing; install " + toolchain().packages};
    if (result.error_count > 0) return {"compile", result.errors};
    return {"", {action.buffer->Data.begin(), action.buffer->Data.end()}, "", result.files_read};
}

}  // namespace

JobResult run_job(const Job& job) {
    if (job.kind == Job::Kind::precompiled_header) return precompile(job);
    const std::string numbered = "#line 1 \"" + job.file_name + "\"\n" + job.source;
    const Translation result = job.kind == Job::Kind::operator_object
                                   ? translate_operator(job, numbered)
                                   : translate(job, numbered);
    if (result.parse.shortage != 0) return lack_of_files(result.parse);
    for (const auto& refusal : {result.findings.policy, result.findings.interface})
        if (refusal) return {refusal->stage, refusal->message};
    if (result.parse.error_count > 0 || !result.module) return {"compile", result.parse.errors};
    if (job.standalone) return {"", standalone_text(job, result)};

    JobResult object = emit_object(*result.module, job, result.findings.entry);
    object.fingerprint = fingerprint(job.source);
    object.files_read = result.parse.files_read;
    return object;
}

}  // namespace coevo::jit

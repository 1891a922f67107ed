#include "engine/user/user_problem.hpp"

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "engine/user/judge_pool.hpp"
#include "env/user/folder.hpp"
#include "env/user/sources.hpp"
#include "env/user/trial.hpp"
#include "jit/compiler.hpp"

namespace coevo::engine {
namespace {

namespace fs = std::filesystem;

/// A copy of the problem's headers in a folder named after their content. Edits during a run then
/// change nothing, and copies of a problem share their compiled code. Without a cache to write to,
/// it is the problem's own folder.
fs::path snapshot_of_headers(const fs::path& folder) {
    std::vector<user::ProblemFile> headers;
    std::string digests;
    for (const user::ProblemFile& file : user::problem_files(folder)) {
        if (!user::is_header(file.path)) continue;
        headers.push_back({file.path, decode_text(file.bytes, folder / file.path)});
        digests += digest(file.path) + digest(headers.back().bytes);
    }
    const fs::path snapshot = cache_dir() / "problems" / digest(digests);
    std::erase_if(headers, [&](const user::ProblemFile& header) {
        std::error_code absent;
        const fs::path copy = snapshot / header.path;
        return fs::is_regular_file(copy, absent) && read_file(copy) == header.bytes;
    });
    try {
        user::write_problem_files(snapshot, headers);
    } catch (const OutsideError&) {
        return fs::canonical(folder);
    }
    return fs::canonical(snapshot);
}

std::string compile_judge(const ProblemSpec& spec, const fs::path& folder, const StopToken& stop) {
    jit::Compiler compiler({resource_dir(), cache_dir()}, stop);
    jit::Compiled compiled = compiler.compile_unit(
        {"judge.cpp", user::judge_source(spec), spec.header.parent_path(), {user::judge_symbol}},
        {.checked = true, .metered = false});
    if (const auto* rejection = std::get_if<Rejection>(&compiled))
        throw InputError("the problem in " + folder.string() + " does not compile:\n" +
                         rejection->message);
    return std::move(std::get<jit::Object>(compiled).bytes);
}

}  // namespace

ProblemPtr load_user_problem(const fs::path& folder, const StopToken& stop) {
    const user::Manifest manifest = user::read_manifest(folder);
    ProblemSpec spec = manifest.spec;
    spec.header = snapshot_of_headers(folder) / spec.header.filename();

    const auto pool = std::make_shared<JudgePool>(compile_judge(spec, folder, stop), stop);
    const user::Judge judge = [pool](const user::Question& question) {
        return pool->ask(question);
    };
    user::try_out(manifest, judge);
    return user::make_problem(std::move(spec), judge, manifest.samples);
}

}  // namespace coevo::engine

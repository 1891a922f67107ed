#include "compare/result_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "core/store/build.hpp"
#include "engine/solution_lookup.hpp"
#include "env/text/lines.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

/// A file name that is harmless, and different for different names.
std::string file_name(const std::string& name) {
    constexpr std::size_t longest = 100;
    std::string safe = name.substr(name.size() - std::min(name.size(), longest));
    for (char& c : safe)
        if (!std::isalnum(static_cast<unsigned char>(c)) && c != '-' && c != '.') c = '_';
    if (safe.empty() || safe[0] == '.' || safe[0] == '-') safe.insert(0, "_");
    return safe == name ? name : safe + "-" + digest(name).substr(0, 8);
}

std::map<std::string, std::string> read_record(const fs::path& file) {
    std::map<std::string, std::string> record;
    std::istringstream lines(read_file(file));
    for (std::string line; std::getline(lines, line);)
        if (const std::size_t colon = line.find(':'); colon != std::string::npos)
            record[line.substr(0, colon)] = line.substr(std::min(colon + 2, line.size()));
    return record;
}

std::string one_line(std::string text) {
    std::ranges::replace(text, '\n', ' ');
    return text;
}

[[noreturn]] void cannot_write(const fs::path& folder, int error) {
    throw OutsideError(fmt::format("{}: cannot write: {}; name another folder", folder.string(),
                                   std::generic_category().message(error)));
}

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) cannot_write(folder, error.value());
    if (access(folder.c_str(), W_OK) != 0) cannot_write(folder, errno);
}

}  // namespace

void require_writable(const fs::path& folder) {
    make_folder(folder);
    // A full disk shows only when something is written.
    write_file(folder / ".probe", "coevo-jit compare\n");
    fs::remove(folder / ".probe");
}

ResultFolder::ResultFolder(const Design& design, fs::path folder)
    : design_(design), folder_(std::move(folder)) {
    std::error_code error;
    if (fs::exists(folder_, error) && !fs::is_directory(folder_, error))
        throw InputError(folder_.string() + " is a file; --out names a folder");
    lock(0);
}

void ResultFolder::lock(int flags) {
    if (lock_.get() >= 0) return;
    lock_.reset(open((folder_ / ".lock").c_str(), O_RDWR | O_CLOEXEC | flags, 0666));
    if (lock_.get() >= 0 && flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(folder_.string() +
                         " is in use by another comparison; wait for it, or name another --out");
}

fs::path ResultFolder::file(const RunIndex& index, const char* extension) const {
    return folder_ / "solutions" / file_name(design_.instances[index.instance].name) /
           fmt::format("{}-{}{}", file_name(design_.methods[index.method].name), index.run + 1,
                       extension);
}

std::vector<std::pair<std::string, std::string>> ResultFolder::identity(
    const RunIndex& index) const {
    const NamedInstance& instance = design_.instances[index.instance];
    const Budget budget = design_.allowance.on(*instance.instance);
    return {{"work", budget.work > 0 ? std::to_string(budget.work) : ""},
            {"time", fmt::format("{}", budget.seconds)},
            {"seed", std::to_string(design_.seed + index.run)},
            {"instance", instance.fingerprint},
            {"method", digest(design_.methods[index.method].method->fingerprint())}};
}

void ResultFolder::check_identity(const RunIndex& index, const Record& record) {
    const auto stored = [&](const std::string& key) {
        return record.contains(key) ? record.at(key) : "";
    };
    const NamedMethod& method = design_.methods[index.method];
    // Users do not change these pairs, but a new version does. Release 1 stored no spec.
    const bool built_in = (method.spec == "shipped" || method.spec == "seed") &&
                          stored("build") != this_build() &&
                          (stored("spec").empty() || stored("spec") == method.spec);
    for (const auto& [key, value] : identity(index)) {
        if (stored(key) == value) continue;
        if (key != "method" || !built_in)
            throw InputError(fmt::format(
                "{} holds a comparison with another {} ({}); repeat its "
                "settings, or name another --out",
                folder_.string(), key == "work" ? "budget" : key, file(index, ".run").string()));
        replaced_.insert(index.method);
    }
    (stored("build") == this_build() ? this_build_ : other_build_) = true;
}

std::optional<RunResult> ResultFolder::recall(const RunIndex& index) {
    const fs::path path = file(index, ".run");
    std::error_code unreadable;
    if (!fs::exists(path, unreadable)) return std::nullopt;
    Record record = read_record(path);
    const std::optional<double> seconds = text::parse_real(record["seconds"]);
    if (!seconds || !record.contains("message")) return std::nullopt;
    check_identity(index, record);
    RunResult result = judge(index, {*seconds, record["message"]});
    if (result.objective == text::parse_real(record["objective"])) return result;
    // The solution file was lost or changed since.
    return std::nullopt;
}

void ResultFolder::admit(const std::vector<RunIndex>& runs) {
    for (const RunIndex& index : runs)
        if (const NamedMethod& method = design_.methods[index.method];
            replaced_.contains(index.method))
            throw InputError(
                fmt::format("{} holds runs of {} from a version whose {} pair was another, so no "
                            "run can be added to them; give today's a name of its own, as in "
                            "new={}, or name another --out",
                            folder_.string(), method.name, method.spec, method.spec));
    std::set<fs::path> folders;
    for (const RunIndex& index : runs) folders.insert(file(index, "").parent_path());
    require_writable(folder_);
    std::ranges::for_each(folders, make_folder);
    lock(O_CREAT);
    if (lock_.get() < 0) cannot_write(folder_, errno);
    this_build_ = true;
}

std::vector<std::string> ResultFolder::warnings() const {
    std::vector<std::string> all;
    for (const int method : replaced_)
        all.push_back(fmt::format("the runs of {} in {} are those of an earlier version's {} pair",
                                  design_.methods[method].name, folder_.string(),
                                  design_.methods[method].spec));
    if (other_build_)
        all.push_back(
            fmt::format("another build made {} the runs in {}, and this one may search "
                        "differently; name a new --out to measure afresh",
                        this_build_ ? "some of" : "all", folder_.string()));
    return all;
}

fs::path ResultFolder::begin(const RunIndex& index) const {
    const fs::path solution = file(index, ".sol");
    fs::remove(file(index, ".run"));
    fs::remove(solution);
    return solution;
}

RunResult ResultFolder::finish(const RunIndex& index, const RunReport& report) const {
    RunResult result = judge(index, report);
    std::error_code unknown;
    if (!result.objective && fs::space(folder_, unknown).available == 0)
        cannot_write(folder_, ENOSPC);
    std::string record;
    for (const auto& [key, value] : identity(index))
        if (!value.empty()) record += fmt::format("{}: {}\n", key, value);
    record += fmt::format("objective: {}\nseconds: {}\nmessage: {}\nspec: {}\nbuild: {}\n",
                          result.objective ? fmt::format("{}", *result.objective) : "none",
                          report.seconds, one_line(report.message),
                          one_line(design_.methods[index.method].spec), this_build());
    write_file(file(index, ".run"), record);
    return result;
}

RunResult ResultFolder::judge(const RunIndex& index, RunReport report) const {
    const fs::path solution = file(index, ".sol");
    const auto remark = [&](const std::string& text) {
        report.message = report.message.empty() ? text : text + "; " + report.message;
    };
    if (!fs::is_regular_file(solution)) {
        remark("it wrote no solution");
        return {std::nullopt, report};
    }
    try {
        const Instance& instance = *design_.instances[index.instance].instance;
        const bool foreign = design_.methods[index.method].method->is_program();
        const std::vector<engine::LoadedSolution> all =
            engine::load_solutions(instance, solution, foreign ? design_.reading : "");
        const engine::LoadedSolution& best = engine::best_of(all, design_.problem->spec().maximise);
        if (foreign) std::ranges::for_each(best.warnings, remark);
        if (best.score.feasible)
            return {best.score.objective, report, solution, instance.reward_scale(best.solution)};
        remark("infeasible: " + best.score.message);
    } catch (const InputError& error) {
        remark(error.what());
    }
    return {std::nullopt, report, solution};
}

}  // namespace coevo::compare

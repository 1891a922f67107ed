#include "engine/problem_lookup.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <utility>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "engine/user/user_problem.hpp"
#include "env/problems.hpp"
#include "env/text/lines.hpp"

namespace coevo::engine {
namespace {

namespace fs = std::filesystem;

std::string builtin_names() {
    std::string names;
    for (const ProblemPtr& problem : builtin_problems())
        names += (names.empty() ? "" : ", ") + problem->spec().name;
    return names;
}

/// For TSPLIB's other types, which look much like the built-in problems' files.
void refuse_other_type(const std::string& bytes, const std::string& file) {
    static const std::map<std::string, std::string> problems = {
        {"TSP", "Traveling Salesman Problem"},
        {"ATSP", "asymmetric Traveling Salesman Problem"},
        {"OP", "Orienteering Problem"},
        {"CVRP", "Capacitated Vehicle Routing Problem"}};
    for (text::Lines lines(bytes, file); lines.next();) {
        if (lines.keyword().key != "TYPE") continue;
        const std::string type = text::canonical(lines.keyword().value);
        if (type == "TOUR") lines.fail("this is a tour, not an instance; name the instance first");
        if (problems.contains(type))
            lines.fail("this is another problem, the " + problems.at(type) + ", not one of " +
                       builtin_names() + "; to solve it, describe it with: coevo-jit new DIR");
    }
}

ProblemPtr recognise(const std::string& bytes, const std::string& file) {
    for (const ProblemPtr& problem : builtin_problems())
        if (problem->recognises(bytes)) return problem;
    if (decode_text(bytes, file).find_first_not_of(" \t\n") == std::string::npos)
        throw InputError(file + ":1: the file is empty");
    refuse_other_type(bytes, file);
    throw InputError(file + ":1: not an instance of a built-in problem (" + builtin_names() +
                     "); name its problem with --problem");
}

std::string lower(std::string text) {
    for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return text;
}

/// Whether a word of the name says that the file is a note, a solution or a table of values.
bool named_as_companion(const fs::path& file) {
    static const std::set<std::string> words = {
        "readme", "license",   "licence",   "notice",     "note",   "notes", "format",
        "sol",    "solution",  "solutions", "tour",       "values", "best",  "bks",
        "optima", "reference", "results",   "references", "bounds"};
    std::string word;
    for (const char c : lower(file.filename()) + '.') {
        if (std::isalpha(static_cast<unsigned char>(c)))
            word += c;
        else if (words.contains(std::exchange(word, "")))
            return true;
    }
    return false;
}

bool is_instance_file(const fs::path& file, const std::vector<ProblemPtr>& problems, Log& log) {
    static const std::set<std::string> other_kinds = {
        ".sol", ".tour", ".x",   ".f",   ".md",  ".rst",  ".pdf", ".html", ".log",
        ".csv", ".tsv",  ".tex", ".xls", ".ods", ".xlsx", ".svg", ".png",  ".bak"};
    const std::string name = file.filename();
    if (name.starts_with('.') || name.ends_with('~')) return false;
    const std::string extension = lower(file.extension());
    const bool usual = std::ranges::any_of(problems, [&](const ProblemPtr& problem) {
        return lower(problem->spec().extension) == extension;
    });
    const bool companion = named_as_companion(file);
    if (usual && !companion) return true;
    if (!usual && other_kinds.contains(extension)) return false;
    const std::string bytes = read_file(file);
    for (const ProblemPtr& problem : problems)
        if (problem->recognises(bytes)) return true;
    if (!companion) log.warn(file.string() + " does not read as an instance, and is left out");
    return false;
}

std::vector<std::string> instances_in(const std::string& folder,
                                      const std::vector<ProblemPtr>& problems, Log& log) {
    std::error_code error;
    const std::set<fs::path> entries(fs::directory_iterator(folder, error), {});
    if (error) throw InputError(folder + ": cannot list the folder: " + error.message());
    std::vector<std::string> files;
    std::string inner;
    for (const fs::path& entry : entries) {
        if (fs::is_regular_file(entry, error) && is_instance_file(entry, problems, log))
            files.push_back(entry);
        if (inner.empty() && fs::is_directory(entry, error) && entry.filename().string()[0] != '.')
            inner = entry;
    }
    if (!files.empty()) return files;
    throw InputError(folder + " holds no instance file; " +
                     (inner.empty() ? "name instance files, or a folder that has some"
                                    : "name the folders in it that do, such as " + inner));
}

}  // namespace

std::vector<std::string> instance_files(const std::vector<std::string>& paths,
                                        const ProblemPtr& problem, Log& log) {
    const std::vector<ProblemPtr> problems = problem ? std::vector{problem} : builtin_problems();
    std::vector<std::string> files;
    for (const std::string& path : paths) {
        std::error_code unreadable;
        if (fs::is_directory(path, unreadable))
            std::ranges::copy(instances_in(path, problems, log), std::back_inserter(files));
        else
            files.push_back(path);
    }
    return files;
}

ProblemPtr find_problem(const std::string& name_or_folder, const StopToken& stop) {
    if (ProblemPtr problem = builtin_problem(name_or_folder)) return problem;
    if (std::filesystem::is_directory(name_or_folder))
        return load_user_problem(name_or_folder, stop);
    throw InputError(name_or_folder + " is neither a built-in problem (" + builtin_names() +
                     ") nor a folder; start your own problem with: coevo-jit new DIR");
}

LoadedInstance load_instance(const std::string& file, ProblemPtr problem, Log& log) {
    const std::string bytes = read_file(file);
    if (!problem) problem = recognise(bytes, file);
    InstancePtr instance = problem->read(bytes, file);
    for (const std::string& warning : instance->warnings()) log.warn(warning);
    return {std::move(problem), std::move(instance)};
}

LoadedInstance load_instance(const std::string& file, const std::string& problem_option, Log& log,
                             const StopToken& stop) {
    return load_instance(
        file, problem_option.empty() ? nullptr : find_problem(problem_option, stop), log);
}

}  // namespace coevo::engine

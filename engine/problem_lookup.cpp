#include "engine/problem_lookup.hpp"

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "engine/user/user_problem.hpp"
#include "env/problems.hpp"

namespace coevo::engine {
namespace {

std::string builtin_names() {
    std::string names;
    for (const ProblemPtr& problem : builtin_problems())
        names += (names.empty() ? "" : ", ") + problem->spec().name;
    return names;
}

ProblemPtr recognise(const std::string& bytes, const std::string& file) {
    for (const ProblemPtr& problem : builtin_problems())
        if (problem->recognises(bytes)) return problem;
    if (decode_text(bytes, file).find_first_not_of(" \t\n") == std::string::npos)
        throw InputError(file + ":1: the file is empty");
    throw InputError(file + ":1: not an instance of a built-in problem (" + builtin_names() +
                     "); name its problem with --problem");
}

}  // namespace

ProblemPtr find_problem(const std::string& name_or_folder) {
    if (ProblemPtr problem = builtin_problem(name_or_folder)) return problem;
    if (std::filesystem::is_directory(name_or_folder)) return load_user_problem(name_or_folder);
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

LoadedInstance load_instance(const std::string& file, const std::string& problem_option, Log& log) {
    return load_instance(file, problem_option.empty() ? nullptr : find_problem(problem_option),
                         log);
}

}  // namespace coevo::engine

#include <unistd.h>

#include <filesystem>

#include "base/files.hpp"
#include "export/runtime/boundary.hpp"
#include "export/runtime/solve.hpp"

using namespace coevo;
using namespace coevo::library;

namespace {

constexpr std::size_t longest_text = std::size_t{1} << 30;

std::string_view text_of(const char* text, std::size_t length) {
    return {array(present(text, "text"), length, longest_text, "text").data(), length};
}

const InstancePtr& opened(const coevo_PROBLEM_instance* instance) {
    return present(instance, "instance")->instance;
}

Budget budget_of(double seconds, std::int64_t work) {
    constexpr double most_seconds = 1e8;
    check_number(seconds, 0, most_seconds, "seconds");
    if (work < 0) throw InputError("work is negative");
    if ((seconds > 0) == (work > 0))
        throw InputError("the budget is either seconds or work: one above 0 and the other 0");
    return {.work = work, .seconds = seconds};
}

double objective_of(const Instance& instance, const Solution& solution, const std::string& name) {
    const Score score = instance.score(solution);
    if (!score.feasible) throw Infeasible(name + " is infeasible: " + score.message);
    return score.objective;
}

const std::string& written(const coevo_PROBLEM_solution* solution) {
    return present(solution, "solution")->text.get([&] {
        objective_of(*solution->instance, solution->bytes, "the solution");
        return solution->instance->write_solution(solution->bytes);
    });
}

/// Finds out before the search, not after it, that its result would have nowhere to go.
void check_destination(const std::filesystem::path& path, const char* instance_path) {
    namespace fs = std::filesystem;
    std::error_code error;
    if (path.empty()) throw InputError("solution_path is empty");
    if (fs::is_directory(path, error)) throw InputError(path.string() + " is a folder");
    if (fs::equivalent(path, instance_path, error))
        throw InputError(path.string() + " is the instance itself; name another file");
    fs::path nearest = fs::absolute(path);
    if (fs::exists(nearest, error)) return;
    while (!fs::exists(nearest, error) && nearest.has_relative_path())
        nearest = nearest.parent_path();
    if (::access((nearest / ".").c_str(), W_OK) != 0)
        throw OutsideError("cannot write " + path.string() + ": " + nearest.string() +
                           " is not a writable folder");
}

}  // namespace

const char* coevo_PROBLEM_version() {
    return COEVO_VERSION;
}

int coevo_PROBLEM_abi_version() {
    return COEVO_ABI_VERSION;
}

int coevo_PROBLEM_solve_file(const char* instance_path, double seconds, uint64_t seed,
                             const char* solution_path, double* objective) {
    return guarded([&] {
        present(objective, "objective");
        check_destination(present(solution_path, "solution_path"),
                          present(instance_path, "instance_path"));
        const Budget budget = budget_of(seconds, 0);
        const InstancePtr instance = read_instance(read_file(instance_path), instance_path);
        const Found found = solve(*instance, {.budget = budget, .seed = seed});
        write_file(solution_path, instance->write_solution(found.solution));
        *objective = found.objective;
    });
}

int coevo_PROBLEM_instance_from_file(const char* path, coevo_PROBLEM_instance** instance) {
    return guarded([&] {
        auto*& made = result(instance, "instance");
        const std::string file = present(path, "path");
        made = new coevo_PROBLEM_instance{read_instance(read_file(file), file)};
    });
}

int coevo_PROBLEM_instance_from_text(const char* text, size_t length,
                                     coevo_PROBLEM_instance** instance) {
    return guarded([&] {
        auto*& made = result(instance, "instance");
        made = new coevo_PROBLEM_instance{read_instance(text_of(text, length), "text")};
    });
}

int coevo_PROBLEM_instance_to_text(const coevo_PROBLEM_instance* instance, const char** text) {
    return guarded([&] {
        const char*& made = result(text, "text");
        const InstancePtr& owner = opened(instance);
        made = instance->text.get([&] { return owner->text(); }).c_str();
    });
}

void coevo_PROBLEM_instance_free(coevo_PROBLEM_instance* instance) {
    delete instance;
}

int coevo_PROBLEM_solution_from_file(const coevo_PROBLEM_instance* instance, const char* path,
                                     coevo_PROBLEM_solution** solution) {
    return guarded([&] {
        auto*& made = result(solution, "solution");
        const InstancePtr& owner = opened(instance);
        const std::string file = present(path, "path");
        made = new coevo_PROBLEM_solution{owner, owner->read_solution(read_file(file), file)};
    });
}

int coevo_PROBLEM_solution_from_text(const coevo_PROBLEM_instance* instance, const char* text,
                                     size_t length, coevo_PROBLEM_solution** solution) {
    return guarded([&] {
        auto*& made = result(solution, "solution");
        const InstancePtr& owner = opened(instance);
        made =
            new coevo_PROBLEM_solution{owner, owner->read_solution(text_of(text, length), "text")};
    });
}

void coevo_PROBLEM_solution_free(coevo_PROBLEM_solution* solution) {
    delete solution;
}

int coevo_PROBLEM_solve(const coevo_PROBLEM_instance* instance, double seconds, int64_t work,
                        uint64_t seed, const coevo_PROBLEM_solution* start,
                        coevo_progress_callback progress, void* context,
                        coevo_PROBLEM_solution** solution) {
    return guarded([&] {
        auto*& made = result(solution, "solution");
        const InstancePtr& owner = opened(instance);
        Request request{.budget = budget_of(seconds, work), .seed = seed};
        if (start != nullptr) {
            objective_of(*owner, start->bytes, "the start");
            request.start = start->bytes;
        }
        if (progress != nullptr)
            request.should_end = [=](double elapsed, double objective) {
                return progress(context, elapsed, objective) != 0;
            };
        Found found = solve(*owner, request);
        made = new coevo_PROBLEM_solution{owner, std::move(found.solution), std::move(found.fault)};
    });
}

int coevo_PROBLEM_evaluate(const coevo_PROBLEM_instance* instance,
                           const coevo_PROBLEM_solution* solution, double* objective) {
    return guarded([&] {
        present(objective, "objective");
        const InstancePtr& owner = opened(instance);
        *objective = objective_of(*owner, present(solution, "solution")->bytes, "the solution");
    });
}

const char* coevo_PROBLEM_solution_warning(const coevo_PROBLEM_solution* solution) {
    return solution != nullptr ? solution->warning.c_str() : "";
}

int coevo_PROBLEM_solution_to_text(const coevo_PROBLEM_solution* solution, const char** text) {
    return guarded([&] {
        const char*& made = result(text, "text");
        made = written(solution).c_str();
    });
}

int coevo_PROBLEM_solution_to_file(const coevo_PROBLEM_solution* solution, const char* path) {
    return guarded([&] { write_file(present(path, "path"), written(solution)); });
}

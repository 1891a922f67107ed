/* The C interface of libcoevo_PROBLEM.so, which `coevo-jit export` wrote.
 *
 * The library runs evolved code in your process, with no sandbox.
 *
 * Indices are 0-based. A function that returns int returns COEVO_OK, or else an error code that
 * coevo_last_error() explains. No exception leaves the library. Instances and solutions never
 * change, so any number of threads may use them at once. */
#ifndef COEVO_PROBLEM_H
#define COEVO_PROBLEM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* What the libraries of all problems share. */
#ifndef COEVO_ABI_VERSION
#define COEVO_ABI_VERSION 1

enum {
    COEVO_OK = 0,
    COEVO_ERROR_INFEASIBLE = 1, /* A solution is not feasible, or none was found. */
    COEVO_ERROR_INPUT = 2,      /* A bad argument, or a file that is unreadable or damaged. */
    COEVO_ERROR_SYSTEM = 3      /* Memory, the disk or the dynamic loader failed. */
};

/* Why this thread's latest call failed; empty if it did not. Valid until its next call. */
const char* coevo_last_error(void);

/* Called on the caller's thread, about every 10 ms, with the time since the search began and the
 * best objective so far (NaN until there is one). Return non-zero to end the search. */
typedef int (*coevo_progress_callback)(void* context, double seconds, double objective);
#endif

typedef struct coevo_PROBLEM_instance coevo_PROBLEM_instance;
typedef struct coevo_PROBLEM_solution coevo_PROBLEM_solution;

/* The version of the coevo-jit that wrote the library, and the library's COEVO_ABI_VERSION. */
const char* coevo_PROBLEM_version(void);
int coevo_PROBLEM_abi_version(void);

/* Reads an instance, searches for `seconds` and writes the best solution. `solution_path` and
 * `objective` may not be null. */
int coevo_PROBLEM_solve_file(const char* instance_path, double seconds, uint64_t seed,
                             const char* solution_path, double* objective);

/* Instances and solutions are in the formats of `coevo-jit solve`. Free each one that you get;
 * after an error you get null, and freeing null does nothing. */
int coevo_PROBLEM_instance_from_file(const char* path, coevo_PROBLEM_instance** instance);
int coevo_PROBLEM_instance_from_text(const char* text, size_t length,
                                     coevo_PROBLEM_instance** instance);
void coevo_PROBLEM_instance_free(coevo_PROBLEM_instance* instance);

/* An instance in its file format. `*text` lasts as long as the instance does. */
int coevo_PROBLEM_instance_to_text(const coevo_PROBLEM_instance* instance, const char** text);

/* An infeasible solution is read like any other; evaluating it says what is wrong. */
int coevo_PROBLEM_solution_from_file(const coevo_PROBLEM_instance* instance, const char* path,
                                     coevo_PROBLEM_solution** solution);
int coevo_PROBLEM_solution_from_text(const coevo_PROBLEM_instance* instance, const char* text,
                                     size_t length, coevo_PROBLEM_solution** solution);
void coevo_PROBLEM_solution_free(coevo_PROBLEM_solution* solution);

/* Searches on one thread of its own, from fresh state, and gives the best solution, also when
 * `progress` ends the search. Of `seconds` and `work`, one is the budget and the other is 0. A unit
 * of work is about a nanosecond; the same work and seed always give the same solution, that of
 * `coevo-jit solve --jobs 1`. `start` and `progress` may be null. */
int coevo_PROBLEM_solve(const coevo_PROBLEM_instance* instance, double seconds, int64_t work,
                        uint64_t seed, const coevo_PROBLEM_solution* start,
                        coevo_progress_callback progress, void* context,
                        coevo_PROBLEM_solution** solution);

/* Checks and scores a solution with the plain scorer. */
int coevo_PROBLEM_evaluate(const coevo_PROBLEM_instance* instance,
                           const coevo_PROBLEM_solution* solution, double* objective);

/* Empty, or how an operator failed in the search that found this solution. It lasts as long as the
 * solution does. */
const char* coevo_PROBLEM_solution_warning(const coevo_PROBLEM_solution* solution);

/* A feasible solution in its file format. `*text` lasts as long as the solution does. */
int coevo_PROBLEM_solution_to_text(const coevo_PROBLEM_solution* solution, const char** text);
int coevo_PROBLEM_solution_to_file(const coevo_PROBLEM_solution* solution, const char* path);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

/* cc example.c -L. -lcoevo_PROBLEM -Wl,-rpath,'$ORIGIN' -o example
 * ./example @INSTANCE@ example.sol */
#include <stdio.h>
#include <stdlib.h>

#include "coevo_PROBLEM.h"

static int show_progress(void* context, double seconds, double objective) {
    double* next = (double*)context;
    if (seconds >= *next) {
        fprintf(stderr, "%.2f s: %.12g\n", seconds, objective);
        *next = seconds + 0.25;
    }
    return 0; /* Non-zero would end the search. */
}

int main(int argc, char** argv) {
    if (argc < 3 || argc > 4) {
        fprintf(stderr, "usage: %s INSTANCE SOLUTION [SECONDS]\n", argv[0]);
        return 2;
    }
    const double seconds = argc == 4 ? atof(argv[3]) : 1;
    const uint64_t seed = 1;
    double next = 0.25;
    double objective = 0;
    coevo_PROBLEM_instance* instance = NULL;
    coevo_PROBLEM_solution* best = NULL;

    int code = coevo_PROBLEM_instance_from_file(argv[1], &instance);
    if (!code)
        code = coevo_PROBLEM_solve(instance, seconds, 0, seed, NULL, show_progress, &next, &best);
    if (!code) code = coevo_PROBLEM_evaluate(instance, best, &objective);
    if (!code) code = coevo_PROBLEM_solution_to_file(best, argv[2]);

    const char* warning = coevo_PROBLEM_solution_warning(best);
    if (*warning) fprintf(stderr, "warning: %s\n", warning);
    if (code)
        fprintf(stderr, "error: %s\n", coevo_last_error());
    else
        printf("objective %.12g\n", objective);
    coevo_PROBLEM_solution_free(best);
    coevo_PROBLEM_instance_free(instance);
    return code;
}

#include "export/runtime/interface.h"

/* The Traveling Thief Problem in arrays. */
#ifndef COEVO_PROBLEM_ARRAYS_H
#define COEVO_PROBLEM_ARRAYS_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    double profit;
    double weight; /* A whole number. */
    int32_t city;
} coevo_PROBLEM_item;

/* How a Euclidean length becomes a distance: CEIL_2D, as in the public files, or EUC_2D. */
enum { COEVO_TTP_ROUND_UP = 0, COEVO_TTP_ROUND_NEAREST = 1 };

/* The arrays are copied. `capacity` is a whole number. */
int coevo_PROBLEM_instance_from_arrays(size_t num_cities, const double* x, const double* y,
                                       size_t num_items, const coevo_PROBLEM_item* items,
                                       double capacity, double min_speed, double max_speed,
                                       double rent, int rounding,
                                       coevo_PROBLEM_instance** instance);

/* The tour starts at city 0 and does not repeat it; the packing has a 0 or 1 for each item. */
int coevo_PROBLEM_solution_from_arrays(const coevo_PROBLEM_instance* instance, size_t num_cities,
                                       const int32_t* tour, size_t num_items,
                                       const uint8_t* packing, coevo_PROBLEM_solution** solution);

/* The sizes given to the second function must be those that the first one gives. */
int coevo_PROBLEM_solution_sizes(const coevo_PROBLEM_solution* solution, size_t* num_cities,
                                 size_t* num_items);
int coevo_PROBLEM_solution_to_arrays(const coevo_PROBLEM_solution* solution, size_t num_cities,
                                     int32_t* tour, size_t num_items, uint8_t* packing);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

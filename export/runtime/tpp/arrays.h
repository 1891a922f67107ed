#include "export/runtime/interface.h"

/* The Traveling Purchaser Problem in arrays. Market 0 is the depot, and counts as a market. */
#ifndef COEVO_PROBLEM_ARRAYS_H
#define COEVO_PROBLEM_ARRAYS_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    int32_t market;
    int32_t product;
    int32_t price;
    int32_t quantity;
} coevo_PROBLEM_offer;

typedef struct {
    int32_t product;
    int32_t market;
    int32_t quantity;
} coevo_PROBLEM_purchase;

/* The arrays are copied. Give either `x` and `y`, whose Euclidean distances are rounded down, or
 * `distances`, indexed by from * num_markets + to; the other is null. */
int coevo_PROBLEM_instance_from_arrays(size_t num_markets, const double* x, const double* y,
                                       const int32_t* distances, size_t num_products,
                                       const int32_t* demand, size_t num_offers,
                                       const coevo_PROBLEM_offer* offers,
                                       coevo_PROBLEM_instance** instance);

/* The tour starts at the depot and does not repeat it. */
int coevo_PROBLEM_solution_from_arrays(const coevo_PROBLEM_instance* instance, size_t tour_length,
                                       const int32_t* tour, size_t num_purchases,
                                       const coevo_PROBLEM_purchase* purchases,
                                       coevo_PROBLEM_solution** solution);

/* The sizes given to the second function must be those that the first one gives. */
int coevo_PROBLEM_solution_sizes(const coevo_PROBLEM_solution* solution, size_t* tour_length,
                                 size_t* num_purchases);
int coevo_PROBLEM_solution_to_arrays(const coevo_PROBLEM_solution* solution, size_t tour_length,
                                     int32_t* tour, size_t num_purchases,
                                     coevo_PROBLEM_purchase* purchases);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

#pragma once

#include <cstdint>
#include <string>

#include "env/tpp/search/model.hpp"

// Whole tours and plans as operators hand them over. Messages count from 0, as operators do.
namespace coevo::tpp::kernel {

/// Why this is not a tour; empty if it is one.
std::string tour_defect(const Model& model, const Tour& tour);

/// Without repeats, and turned so that the depot, which is added if absent, comes first.
/// Faults on a market that does not exist.
Tour normalized(const Model& model, const Tour& tour);

/// For a well-formed tour.
Plan cheapest_plan(const Model& model, const Tour& tour);

struct Bill {
    std::string defect;  ///< Why the plan is not allowed; then the rest means nothing.
    std::int64_t cost = 0;
    std::int64_t shortage = 0;
    int short_product = -1;
};

/// Prices any plan against a well-formed tour.
Bill price_plan(const Model& model, const Tour& tour, const Plan& plan);

}  // namespace coevo::tpp::kernel

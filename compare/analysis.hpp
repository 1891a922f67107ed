#pragma once

#include "compare/comparison.hpp"
#include "compare/reference.hpp"
#include "compare/table.hpp"

namespace coevo::compare {

struct Analysis {
    Table results;    ///< A row for each run.
    Table instances;  ///< For each instance and method.
    Table methods;
    Table tests;        ///< For each two methods, or each against one.
    Table differences;  ///< Likewise.
};

/// A gap is in percent, and positive when the method is worse. An empty reference leaves out the
/// columns that need it.
Analysis analyse(const Design& design, const RunResults& results, const Reference& reference);

}  // namespace coevo::compare

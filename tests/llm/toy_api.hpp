#pragma once

// The prompt tests read this header as text.

#include <coevo/runtime.hpp>
#include <vector>

namespace coevo::toy {

namespace detail {
struct Kernel {};
}  // namespace detail

using Tour = std::vector<int>;  // Starts at 0.
enum class Move { reverse, shift };

/// The tools.
class COEVO_API FastEnv : public SearchEnv {
    int hidden_first_ = 0;

public:
    /// Cities, the depot included.
    int num_cities() const { return secret_count_; }

    // prompt: off
    void for_the_evaluator();
    // prompt: on

#ifndef COEVO_NO_TOOLS
    /// Descends to a local optimum.
    double descend(Tour& tour, int rounds = 3);
#else
    void plain_only();
#endif

private:
    int secret_count_ = 0;
};

inline double FastEnv::descend(Tour&, int) {
    return 42;
}

}  // namespace coevo::toy

#pragma once

#include <coevo/runtime.hpp>
#include <vector>

namespace coevo::test {

/// Precompiled, like the kernels of a real problem. Charges a million units.
COEVO_API void slow_kernel();

}  // namespace coevo::test

// The header of a problem just large enough to exercise the compiler.
namespace toy {

using Tour = std::vector<int>;
using Values = std::vector<double>;

struct Item {
    int weight;
};

class FastEnv : public coevo::SearchEnv {
public:
#ifndef COEVO_NO_TOOLS
    int tool() const {
        coevo::charge(5);
        return 42;
    }
#endif
};

}  // namespace toy

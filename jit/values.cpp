#include "jit/values.hpp"

#include <algorithm>
#include <coevo/runtime.hpp>
#include <stdexcept>

extern "C" {
COEVO_API double coevo_values[coevo::max_components][coevo::max_values];
}

namespace coevo::jit {

void set_values(std::span<const Values> values) {
    for (std::size_t component = 0; component < values.size(); ++component) {
        if (component >= max_components || values[component].size() > max_values)
            throw std::invalid_argument("there are more run-time values than coevo_values holds");
        std::ranges::copy(values[component], coevo_values[component]);
    }
}

}  // namespace coevo::jit

#include "env/text/tour_instance.hpp"

#include "base/errors.hpp"

namespace coevo::text {

const Solution& sole_solution(const std::vector<FiledSolution>& filed) {
    if (filed.size() > 1)
        throw InputError(filed[1].place + ": a second solution begins here; give one at a time");
    if (!filed[0].doubt.empty()) throw InputError(filed[0].place + ": " + filed[0].doubt);
    return filed[0].readings[0].solution;
}

}  // namespace coevo::text

#include "env/tpp/solution_file.hpp"

#include <algorithm>

#include "env/text/tour_line.hpp"
#include "env/tpp/scorer.hpp"

namespace coevo::tpp {

SolutionData read_solution(const Data& data, std::string_view bytes, const std::string& file) {
    text::Lines lines(bytes, file);
    bool zero_based = false;
    SolutionData solution{text::read_tour(lines, data.markets, zero_based), {}};
    if (const auto depot = std::ranges::find(solution.tour, 0); depot != solution.tour.end())
        std::ranges::rotate(solution.tour, depot);

    const int base = zero_based ? 0 : 1;
    int first_line = 0;
    while (text::next_list(lines)) {
        if (first_line == 0) first_line = lines.number();
        const std::vector<std::int64_t> row = text::read_list(lines);
        if (row.size() != 3)
            lines.fail("expected a purchase as `product market quantity`, but found " +
                       text::quote(lines.line()));
        solution.purchases.push_back({static_cast<int>(row[0] - base),
                                      static_cast<int>(row[1] - base), static_cast<int>(row[2])});
    }
    if (solution.purchases.empty()) {
        solution.purchases = cheapest_purchases(data, solution.tour);
    } else if (zero_based &&
               std::ranges::count(solution.purchases, data.products(), &Bought::product) > 0) {
        lines.fail_at(first_line, "the tour counts from 0, but the purchases name product " +
                                      std::to_string(data.products()) +
                                      " and so count from 1; count both from 1");
    }
    return solution;
}

std::string write_solution(const SolutionData& solution) {
    std::string out = text::write_list(solution.tour);
    for (const Bought& purchase : solution.purchases)
        out += std::to_string(std::int64_t{purchase.product} + 1) + ' ' +
               std::to_string(std::int64_t{purchase.market} + 1) + ' ' +
               std::to_string(purchase.quantity) + '\n';
    return out;
}

}  // namespace coevo::tpp

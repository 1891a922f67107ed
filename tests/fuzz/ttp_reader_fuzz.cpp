#include <cmath>
#include <cstdlib>
#include <numeric>

#include "base/errors.hpp"
#include "env/ttp/plot.hpp"
#include "env/ttp/reader.hpp"
#include "env/ttp/scorer.hpp"
#include "env/ttp/solution_file.hpp"

// The input is an instance and then, after a '@', a solution.
namespace coevo::ttp {
namespace {

void require(bool holds) {
    if (!holds) std::abort();
}

void check_instance(const Data& data) {
    std::vector<std::string> warnings;
    std::vector<int> tour(data.cities.size());
    std::iota(tour.begin(), tour.end(), 0);
    const Score idle = score(data, tour, std::vector<std::uint8_t>(data.items.size()));
    require(idle.feasible && std::isfinite(idle.objective));
    require(read_instance(write_instance(data, "again"), "again", warnings) == data);
}

void check_solution(const Data& data, const Candidate& solution) {
    const Score scored = score(data, solution.tour, solution.packing);
    require(scored.feasible ? std::isfinite(scored.objective) : !scored.message.empty());
    if (!scored.feasible) return;
    const Candidate again = read_solution(data, write_solution(data, solution), "again");
    require(again.tour == solution.tour && again.packing == solution.packing);
    require(plot(data, solution, "title").ends_with("</svg>\n"));
}

void check(std::string_view bytes) {
    const std::size_t split = std::min(bytes.find('@'), bytes.size());
    looks_like_instance(bytes);
    std::vector<std::string> warnings;
    try {
        const Data data = read_instance(bytes.substr(0, split), "input", warnings);
        check_instance(data);
        check_solution(
            data, read_solution(data, bytes.substr(std::min(split + 1, bytes.size())), "input"));
    } catch (const InputError& error) {
        require(std::string_view(error.what()).starts_with("input:"));
    }
}

}  // namespace
}  // namespace coevo::ttp

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    coevo::ttp::check({reinterpret_cast<const char*>(data), size});
    return 0;
}

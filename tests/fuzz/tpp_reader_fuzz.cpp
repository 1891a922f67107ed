// The input is an instance, then optionally a form feed and a solution for it.

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "base/errors.hpp"
#include "env/tpp/reader.hpp"
#include "env/tpp/scorer.hpp"
#include "env/tpp/solution_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* input, std::size_t size) {
    using namespace coevo::tpp;
    const std::string_view bytes(reinterpret_cast<const char*>(input), size);
    const std::size_t split = bytes.find('\f');
    std::vector<std::string> warnings;
    Data data;
    looks_like_instance(bytes);
    try {
        data = read_instance(bytes.substr(0, split), "fuzz.tpp", warnings);
    } catch (const coevo::InputError&) {
        return 0;
    }
    if (read_instance(write_instance(data, "fuzz"), "fuzz.tpp", warnings) != data) std::abort();

    // Whatever the reader admits can be solved by visiting every market.
    std::vector<int> everywhere(data.markets);
    for (int market = 0; market < data.markets; ++market) everywhere[market] = market;
    if (!score(data, {everywhere, cheapest_purchases(data, everywhere)}).feasible) std::abort();

    if (split == std::string_view::npos) return 0;
    const std::string_view rest = bytes.substr(split + 1);
    if (const auto encoded = decode_solution(rest)) score(data, *encoded);
    try {
        score(data, read_solution(data, rest, "fuzz.sol"));
    } catch (const coevo::InputError&) {
        return 0;
    }
    return 0;
}

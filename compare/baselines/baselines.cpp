#include "compare/baselines/baselines.hpp"

#include <algorithm>
#include <array>

#include "compare/baselines/tpp/search.hpp"
#include "compare/baselines/ttp/search.hpp"

namespace coevo::baselines {
namespace {

template <void (*Method)(thief::Search&)>
Solution solve_ttp(const Instance& instance, std::uint64_t seed, const Progress& progress) {
    thief::Search search(ttp::decode(instance.encode()), seed, progress);
    do Method(search);
    while (!search.over());
    return ttp::encode_solution(search.best().tour, search.best().packing);
}

template <void (*Method)(purchaser::Search&)>
Solution solve_tpp(const Instance& instance, std::uint64_t seed, const Progress& progress) {
    purchaser::Search search(tpp::decode_data(instance.encode()), seed, progress);
    do Method(search);
    while (!search.over());
    return tpp::encode(search.best());
}

constexpr std::array<Baseline, 6> table{{{"s5", "ttp", solve_ttp<thief::s5>},
                                         {"matls", "ttp", solve_ttp<thief::matls>},
                                         {"coco", "ttp", solve_ttp<thief::coco>},
                                         {"dmd-ata", "tpp", solve_tpp<purchaser::dmd_ata>},
                                         {"alns", "tpp", solve_tpp<purchaser::alns>},
                                         {"ta", "tpp", solve_tpp<purchaser::transgenetic>}}};

}  // namespace

std::span<const Baseline> all() {
    return table;
}

const Baseline* find(std::string_view name) {
    const auto* const found = std::ranges::find(table, name, &Baseline::name);
    return found == table.end() ? nullptr : found;
}

}  // namespace coevo::baselines

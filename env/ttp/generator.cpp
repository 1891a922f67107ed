#include "env/ttp/generator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <sstream>

#include "base/errors.hpp"
#include "env/text/lines.hpp"
#include "env/tsp/chained_lk.hpp"
#include "env/ttp/layouts.hpp"
#include "env/ttp/reader.hpp"
#include "env/ttp/scorer.hpp"

namespace coevo::ttp {
namespace {

using std::to_string;

// In the order of their enumerations.
constexpr std::array<std::string_view, 5> layout_names{"uniform", "clustered", "grid", "dense",
                                                       "lines"};
constexpr std::array<std::string_view, 3> type_names{"bounded-strongly-corr",
                                                     "uncorr-similar-weights", "uncorr"};

struct Recipe {
    int layout = 0;
    int type = 0;
    int per_city = 1;
    int capacity_class = 1;  ///< The knapsack holds this many elevenths of the total weight.
    double side = 1000;
};

Recipe mixed_recipe(const GenerateRequest& request, Rng& rng) {
    // The first nine indices are orthogonal Latin squares of three layouts and the item types, and
    // the next six add the other layouts. So a cycle of three sizes meets every layout and type.
    const int row = request.index % 15 / 3;
    const int column = request.index % 3;
    const int layout = row < 3 ? (row + 2 * column) % 3 : row;
    Recipe recipe{.layout = layout, .type = (row + column + request.index / 15) % 3};
    if (rng.below(2) == 0) {
        // The three categories that the literature reports on.
        recipe.per_city = recipe.capacity_class = std::array{1, 5, 10}[recipe.type];
    } else {
        recipe.per_city = std::array{1, 3, 5, 10}[rng.below(4)];
        recipe.capacity_class = 1 + rng.below(10);
    }
    recipe.side = std::sqrt(request.size) * std::array{10, 25, 80, 300}[rng.below(4)];
    return recipe;
}

int kind_number(const std::string& word, int highest) {
    const auto value = text::parse_real(std::string_view(word).substr(word.find('=') + 1));
    if (!value || *value != std::floor(*value) || *value < 1 || *value > highest)
        throw InputError("the kind " + text::quote(word) + " needs a whole number from 1 to " +
                         to_string(highest));
    return static_cast<int>(*value);
}

void apply_kind(const std::string& word, Recipe& recipe) {
    const auto index_in = [&](const auto& names) {
        return static_cast<int>(std::ranges::find(names, word) - names.begin());
    };
    if (word == "paper")
        recipe = {.capacity_class = recipe.capacity_class};
    else if (index_in(layout_names) < std::ssize(layout_names))
        recipe.layout = index_in(layout_names);
    else if (index_in(type_names) < std::ssize(type_names))
        recipe.type = index_in(type_names);
    else if (word.starts_with("items="))
        recipe.per_city = kind_number(word, 1000);
    else if (word.starts_with("capacity="))
        recipe.capacity_class = kind_number(word, 10);
    else
        throw InputError(
            "ttp has no kind " + text::quote(word) +
            "; join any of these with commas: paper, uniform, clustered, grid, dense, lines, "
            "bounded-strongly-corr, uncorr-similar-weights, uncorr, items=N, "
            "capacity=N");
}

/// The best packing with no rent: greedy, and exact among the items nearest to the first misfit.
std::vector<std::uint8_t> fill_knapsack(const Data& data) {
    constexpr int core_reach = 16;
    const auto& items = data.items;
    std::vector<int> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{},
                             [&](int k) { return items[k].profit / items[k].weight; });
    int fitting = 0;
    for (double load = 0; fitting < data.num_items(); ++fitting) {
        load += items[order[fitting]].weight;
        if (load > data.capacity) break;
    }
    const int first = std::max(0, fitting - core_reach);
    const int last = std::min(data.num_items(), fitting + core_reach);
    std::vector<std::uint8_t> packing(items.size());
    auto room = static_cast<std::size_t>(data.capacity);
    for (int k = 0; k < first; ++k) {
        packing[order[k]] = 1;
        room -= static_cast<std::size_t>(items[order[k]].weight);
    }
    // For each weight, the best profit and the core items that give it, as bits.
    std::vector<std::pair<double, std::uint32_t>> best(room + 1);
    for (int k = first; k < last; ++k) {
        const auto weight = static_cast<std::size_t>(items[order[k]].weight);
        for (std::size_t limit = room; limit >= weight; --limit) {
            const auto [profit, chosen] = best[limit - weight];
            if (profit + items[order[k]].profit > best[limit].first)
                best[limit] = {profit + items[order[k]].profit, chosen | 1U << (k - first)};
        }
    }
    for (int k = first; k < last; ++k) packing[order[k]] = best[room].second >> (k - first) & 1U;
    return packing;
}

/// The ratio at which the best knapsack on a Lin-Kernighan tour just pays its rent, to two
/// decimals.
double break_even_rent(const Data& data, std::uint64_t seed) {
    const std::vector<std::uint8_t> packing = fill_knapsack(data);
    const tsp::Effort effort{.seed = seed, .kicks = 0};
    const auto tour = tsp::chained_lk(tsp::Graph(data.cities, data.rounding), effort).tour;
    double profit = 0;
    for (int k = 0; k < data.num_items(); ++k) profit += packing[k] * data.items[k].profit;
    const double time = std::max(1.0, travel_time(data, tour, packing));
    return std::max(1.0, std::round(100 * profit / time)) / 100;
}

}  // namespace

std::vector<Data::Item> draw_items(ItemType type, int cities, int per_city, std::uint64_t state) {
    const auto below = [&](std::uint64_t bound) {
        state = (0x5DEECE66DU * state + 11) & ((std::uint64_t{1} << 48) - 1);
        return static_cast<int>((state >> 17) % bound);
    };
    const int count = per_city * (cities - 1);
    std::vector<Data::Item> items;
    const auto add = [&](int profit, int weight) {
        const auto index = static_cast<int>(items.size());
        if (index < count)
            items.push_back({static_cast<double>(profit), static_cast<double>(weight),
                             1 + index % (cities - 1), index + 1});
    };
    while (std::ssize(items) < count) {
        const int base = below(1000) + 1;
        if (type == ItemType::uncorr) {
            add(below(1000) + 1, base);
        } else if (type == ItemType::uncorr_similar_weights) {
            add(base, 1000 + below(10));
        } else {
            for (int left = below(10) + 1, chunk = 1; left > 0; left -= chunk, chunk *= 2)
                add(std::min(chunk, left) * (base + 100), std::min(chunk, left) * base);
        }
    }
    return items;
}

Generated generate(const GenerateRequest& request) {
    if (request.size < 1 || request.size > max_cities)
        throw InputError("a TTP instance has 1 to " + to_string(max_cities) + " cities, not " +
                         to_string(request.size));
    Rng rng(request.seed);
    for (const int part : {request.size, request.index}) rng = Rng(rng() + part);
    Recipe recipe = mixed_recipe(request, rng);
    std::istringstream words(request.kind);
    for (std::string word; std::getline(words >> std::ws, word, ',');) apply_kind(word, recipe);
    if (std::int64_t{recipe.per_city} * (request.size - 1) > max_items)
        throw InputError("a TTP instance has at most " + to_string(max_items) + " items");

    Data data;
    data.cities = place_cities(static_cast<Layout>(recipe.layout), request.size, recipe.side, rng);
    data.items =
        draw_items(static_cast<ItemType>(recipe.type), request.size, recipe.per_city, rng());
    double total = 0;
    for (const Data::Item& item : data.items) total += item.weight;
    data.capacity = std::floor(recipe.capacity_class * total / 11);
    data.rent = break_even_rent(data, rng());

    const std::string type(type_names[recipe.type]);
    const std::string name = std::string(layout_names[recipe.layout]) + to_string(request.size) +
                             "_n" + to_string(data.num_items()) + "_" + type +
                             (recipe.capacity_class < 10 ? "_0" : "_") +
                             to_string(recipe.capacity_class) + "-" + to_string(request.index + 1);
    return {std::move(data), name, type};
}

}  // namespace coevo::ttp

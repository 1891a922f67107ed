#include "env/ttp/generator.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/files.hpp"
#include "env/tsp/chained_lk.hpp"
#include "env/ttp/scorer.hpp"
#include "tests/support/folders.hpp"
#include "tests/ttp/square.hpp"

namespace coevo::ttp {
namespace {

TEST(TtpGenerator, ReproducesTheItemsOfThePublicFiles) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/instances");
    const auto items_of = [](const std::string& name) {
        return read(read_file(test::benchmark_files() / "ttp/instances" / (name + ".ttp"))).items;
    };
    EXPECT_TRUE(draw_items(ItemType::bounded_strongly_corr, 280, 1, 0) ==
                items_of("a280_n279_bounded-strongly-corr_01"));
    EXPECT_TRUE(draw_items(ItemType::uncorr_similar_weights, 280, 5, 0) ==
                items_of("a280_n1395_uncorr-similar-weights_05"));
    EXPECT_TRUE(draw_items(ItemType::uncorr, 280, 10, 0) == items_of("a280_n2790_uncorr_10"));
}

TEST(TtpGenerator, DependsOnTheRequestAlone) {
    const Data data = generate({30, 5, 2, "paper"}).data;
    EXPECT_EQ(generate({30, 5, 2, "paper"}).data, data);
    EXPECT_NE(generate({30, 6, 2, "paper"}).data.items, data.items);
    EXPECT_NE(generate({30, 5, 3, "paper"}).data.items, data.items);
}

TEST(TtpGenerator, MixesEveryLayoutWithEveryItemType) {
    std::set<std::string> kinds;
    std::set<int> item_counts;
    for (int index = 0; index < 15; ++index) {
        const Generated made = generate({20, 1, index});
        kinds.insert(made.name.substr(0, made.name.find('_')) + made.item_type);
        item_counts.insert(made.data.num_items());
    }
    EXPECT_EQ(kinds.size(), 15);
    EXPECT_GE(item_counts.size(), 3);
}

TEST(TtpGenerator, WritesReadableFilesAtAnySize) {
    for (const int size : {1, 2, 3, 5, 40})
        for (int index = 0; index < 15; ++index) {
            const Generated made = generate({size, 3, index});
            EXPECT_EQ(made.data.num_cities(), size);
            EXPECT_EQ(read(write_instance(made.data, made.name, made.item_type)), made.data);
        }
}

TEST(TtpGenerator, FollowsTheKind) {
    const Data data = generate({50, 1, 1, "paper,capacity=4"}).data;
    ASSERT_EQ(data.num_items(), 49);
    double total = 0;
    for (const Data::Item& item : data.items) {
        total += item.weight;
        EXPECT_EQ(std::fmod(item.profit - item.weight, 100), 0);
    }
    EXPECT_EQ(data.capacity, std::floor(4 * total / 11));
    EXPECT_EQ(generate({10, 1, 0, "grid, uncorr, items=7"}).data.num_items(), 63);
}

TEST(TtpGenerator, ClustersCrowdTheCities) {
    const auto relative_length = [](const char* layout) {
        const Data data = generate({300, 1, 0, layout}).data;
        const auto [left, right] = std::ranges::minmax(data.cities, {}, &tsp::Point::x);
        const auto tour = tsp::chained_lk(tsp::Graph(data.cities, data.rounding), {.kicks = 0});
        return static_cast<double>(tour.length) / (right.x - left.x);
    };
    EXPECT_LT(relative_length("clustered"), 0.8 * relative_length("uniform"));
    EXPECT_LT(relative_length("dense"), 0.6 * relative_length("uniform"));
}

TEST(TtpGenerator, LatticesPutMostCitiesOnePitchFromAnother) {
    for (const char* layout : {"dense", "lines"}) {
        const Data data = generate({400, 1, 0, layout}).data;
        const tsp::Graph graph(data.cities, data.rounding);
        std::vector<std::int64_t> nearest(400);
        for (int city = 0; city < 400; ++city) nearest[city] = *graph.candidate_lengths(city);
        const std::int64_t pitch = std::ranges::min(nearest);
        EXPECT_GT(pitch, 0) << layout;
        EXPECT_GT(std::ranges::count(nearest, pitch), 240) << layout;
    }
}

TEST(TtpGenerator, SetsTheRentAtWhichTheBestKnapsackBreaksEven) {
    const Data data = generate({7, 2, 0, "uniform,uncorr,items=2,capacity=5"}).data;
    std::vector<std::uint8_t> best;
    double most = -1;
    for (unsigned set = 0; set < 1U << 12; ++set) {
        std::vector<std::uint8_t> packing;
        double profit = 0;
        double weight = 0;
        for (const Data::Item& item : data.items) {
            packing.push_back(set >> packing.size() & 1U);
            profit += packing.back() * item.profit;
            weight += packing.back() * item.weight;
        }
        if (weight <= data.capacity && profit > most)
            std::tie(most, best) = std::pair(profit, packing);
    }
    auto tour = tsp::chained_lk(tsp::Graph(data.cities, data.rounding), {}).tour;
    const double forward = most / travel_time(data, tour, best);
    std::reverse(tour.begin() + 1, tour.end());
    const double backward = most / travel_time(data, tour, best);
    EXPECT_LE(std::min(std::abs(data.rent - forward), std::abs(data.rent - backward)), 0.005);
}

TEST(TtpGenerator, RefusesWhatItCannotMake) {
    EXPECT_THROW(generate({0}), InputError);
    EXPECT_THROW(generate({max_cities + 1}), InputError);
    EXPECT_THROW(generate({max_cities, 1, 0, "items=11"}), InputError);
    EXPECT_THROW(generate({10, 1, 0, "capacity=11"}), InputError);
    EXPECT_NE(refusal([] { generate({10, 1, 0, "spiral"}); }).find("clustered"), std::string::npos);
}

}  // namespace
}  // namespace coevo::ttp

#include <gmock/gmock.h>

#include "tests/general/toy.hpp"

// Each problem's optimum is known, and only moves that suit its shape lead there.
namespace coevo::test {
namespace {

using testing::ElementsAre;

TEST(GeneralSearch, SortsAnOrderWithRepeatsAndFindsEachPlacesOwnRange) {
    const Toy<Numbers, Numbers> toy{{{2, 1, 0, 2, 1, 0, 2, 1, 0}, Numbers(9)},
                                    [](const Numbers& order, const Numbers& options) {
                                        for (int at = 0; at < std::ssize(options); ++at)
                                            if (options[at] < 0 || options[at] > at) return false;
                                        return options.size() == 9 &&
                                               std::ranges::is_permutation(
                                                   order, Numbers{0, 0, 0, 1, 1, 1, 2, 2, 2});
                                    },
                                    [](const Numbers& order, const Numbers& options) {
                                        double cost = 0;
                                        for (int at = 0; at < 9; ++at)
                                            cost -= at * order[at] + options[at];
                                        return cost;
                                    }};
    const auto [order, options] = Walker(toy).anneal(20'000);
    EXPECT_THAT(order, ElementsAre(0, 0, 0, 1, 1, 1, 2, 2, 2));
    EXPECT_EQ(options, counting(9));
}

TEST(GeneralSearch, FillsASubsetThatStartsEmpty) {
    const Toy<Numbers> toy{
        {{}},
        [](Numbers chosen) {
            std::ranges::sort(chosen);
            return chosen.size() <= 3 && within(chosen, chosen.size(), 5, 19) &&
                   std::ranges::adjacent_find(chosen) == chosen.end();
        },
        [](const Numbers& chosen) { return -std::accumulate(chosen.begin(), chosen.end(), 0.0); }};
    EXPECT_THAT(std::get<0>(Walker(toy).anneal(20'000)), testing::UnorderedElementsAre(17, 18, 19));
}

/// The best is one list for each remainder of 3, from one list of all and from twelve of one.
TEST(GeneralSearch, OpensAndClosesListsWithTheirEntriesInAListBesideThem) {
    Toy<Lists, Numbers> toy{{{counting(12)}, {0}},
                            [](const Lists& lists, const Numbers& depots) {
                                return is_order(joined(lists), 12) &&
                                       within(depots, lists.size(), 0, 2) &&
                                       std::ranges::none_of(lists, &Numbers::empty);
                            },
                            [](const Lists& lists, const Numbers& depots) {
                                double cost = 0;
                                for (int list = 0; list < std::ssize(lists); ++list) {
                                    cost += 1;
                                    for (const int item : lists[list])
                                        cost += item % 3 == depots[list] ? 0 : 2;
                                }
                                return cost;
                            }};
    EXPECT_EQ(std::apply(toy.cost, Walker(toy).anneal(30'000)), 3);
    toy.start = {};
    for (const int item : counting(12)) std::get<0>(toy.start).push_back({item});
    std::get<1>(toy.start).resize(12);
    EXPECT_EQ(std::apply(toy.cost, Walker(toy).anneal(30'000)), 3);
}

TEST(GeneralSearch, MovesRealsThatMustKeepTheirSumAndAWholeNumberWithNoLimit) {
    using Shares = std::array<double, 3>;
    const Toy<Shares, int> toy{{{1, 0, 0}, 0},
                               [](const Shares& shares, int) {
                                   return std::ranges::min(shares) >= 0 &&
                                          std::abs(shares[0] + shares[1] + shares[2] - 1) < 1e-9;
                               },
                               [](const Shares& shares, int number) {
                                   return shares[0] * shares[0] + 2 * shares[1] * shares[1] +
                                          2 * shares[2] * shares[2] +
                                          std::abs(number - 4321) * 1e-3;
                               }};
    const auto [shares, number] = Walker(toy).anneal(40'000);
    EXPECT_NEAR(shares[0], 0.5, 0.01);
    EXPECT_NEAR(shares[1], 0.25, 0.01);
    EXPECT_EQ(number, 4321);
}

TEST(GeneralSearch, ChangesTwoComponentsThatCannotChangeAlone) {
    using Marks = std::vector<bool>;
    const Toy<Numbers, Marks> toy{{{0}, {true, false, false, false, false, false}},
                                  [](const Numbers& tour, const Marks& marks) {
                                      for (int site = 0; site < std::ssize(marks); ++site)
                                          if (std::ranges::count(tour, site) != marks[site])
                                              return false;
                                      return marks.size() == 6 && within(tour, tour.size(), 0, 5);
                                  },
                                  [](const Numbers& tour, const Marks&) {
                                      double cost = 0;
                                      for (const int site : tour) cost += site % 2 == 0 ? 1 : -1;
                                      return cost;
                                  }};
    EXPECT_THAT(std::get<0>(Walker(toy).anneal(30'000)), testing::UnorderedElementsAre(1, 3, 5));
}

TEST(GeneralSearch, LetsCompleteFitTheOtherComponents) {
    Toy<int, Numbers> toy{{1, Numbers(30, 1)},
                          [](int level, const Numbers& all) {
                              return level >= 0 && level <= 9 && all == Numbers(30, level);
                          },
                          [](int level, const Numbers&) { return std::abs(level - 7); }};
    EXPECT_EQ(std::get<0>(Walker(toy).anneal(2000)), 1);
    toy.complete_first = [](auto& both) { std::get<1>(both).assign(30, std::get<0>(both)); };
    EXPECT_EQ(std::get<0>(Walker(toy).anneal(2000)), 7);
}

TEST(GeneralSearch, ObeysTheManifestsKindsAndRanges) {
    Toy<Numbers, Numbers, Numbers> toy{
        {{3, 3}, {1, 2, 3}, {5, 5}},
        [](const Numbers&, const Numbers&, const Numbers&) { return true; },
        [](const Numbers& first, const Numbers& second, const Numbers& third) {
            return 1.0 * first.at(0) + first.at(1) + 2 * second.at(0) + second.at(1) - third.at(0) -
                   third.at(1);
        }};
    std::get<1>(toy.start) = {3, 2, 1};
    toy.hints = {
        {general::Hint::fixed}, {general::Hint::order}, {general::Hint::numbers, true, 0, 900}};
    EXPECT_EQ(Walker(toy).anneal(5000),
              std::tuple(Numbers{3, 3}, Numbers{1, 2, 3}, Numbers{900, 900}));
}

using Trip = std::pair<std::uint8_t, Numbers>;
using Tangle = Toy<std::vector<std::vector<Trip>>, std::vector<std::tuple<int, float, bool>>,
                   std::pair<double, std::array<Numbers, 2>>, Numbers>;

/// Of every shape at once, with a cost that any change alters.
Tangle tangle() {
    const auto hash = [](const auto& self, const auto& value,
                         std::uint64_t state) -> std::uint64_t {
        using Type = std::decay_t<decltype(value)>;
        if constexpr (std::is_arithmetic_v<Type>) {
            return Rng(state + std::hash<double>()(static_cast<double>(value)))();
        } else if constexpr (general::IsList<Type>) {
            for (const auto& element : value) state = self(self, element, state + 1);
            return state + 7;
        } else {
            std::apply([&](const auto&... each) { ((state = self(self, each, state)), ...); },
                       value);
            return state;
        }
    };
    return {{{{{1, {0, 1, 2}}, {0, {3}}}, {}, {{2, {4, 5}}}},
             {{0, 0.5F, true}, {1, 2.0F, false}, {2, 0.0F, true}},
             {0.25, {{{1, 1}, {0}}}},
             counting(6)},
            [=](const auto&... all) {
                return hash(hash, std::tie(all...), 1) % 5 != 0 ||
                       std::get<2>(std::tie(all...)).first == 0.25;
            },
            [=](const auto&... all) { return hash(hash, std::tie(all...), 2) % 100'000; }};
}

TEST(GeneralSearch, UndoRestoresAndKeepCostsWhatWasPromised) {
    const Tangle toy = tangle();
    for (const std::uint64_t seed : {1, 2, 3, 4, 5, 6}) {
        Walker walker(toy, seed);
        general::Walk& walk = *walker.walk;
        Rng rng(seed);
        for (int step = 0; step < 3000; ++step) {
            const Tangle::Solution before = walker.current();
            const int kind = rng.below(10);
            const double loss = kind < 8    ? walk.propose()
                                : kind == 8 ? walk.kick(3, 2)
                                            : walk.rebuild(general::Ruin(rng.below(3)), 3, 3);
            if (rng.below(3) == 0 && loss != general::infeasible) {
                walk.keep();
                const Tangle::Solution after = walker.current();
                ASSERT_TRUE(std::apply(toy.feasible, after));
                ASSERT_EQ(std::apply(toy.cost, after), std::apply(toy.cost, before) + loss);
                ASSERT_EQ(walk.cost(), std::apply(toy.cost, after));
            } else {
                walk.undo();
                ASSERT_EQ(walker.current(), before) << "seed " << seed << ", step " << step;
            }
        }
    }
}

}  // namespace
}  // namespace coevo::test

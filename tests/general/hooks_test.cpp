#include <gmock/gmock.h>

#include <ranges>
#include <set>

#include "tests/general/toy.hpp"

namespace coevo::test {
namespace {

using general::Move;

/// A move as walk.hpp describes it, made on a copy.
Lists after(Lists lists, const Move& move) {
    const Lists before = lists;
    Numbers& own = lists[move.list];
    Numbers& other = lists[move.other_list];
    const auto first = own.begin() + move.at;
    switch (move.kind) {
        case Move::change:
            *first = static_cast<int>(move.value);
            break;
        case Move::swap:
            std::swap(*first, other[move.other_at]);
            break;
        case Move::reverse:
            std::reverse(first, first + move.count);
            break;
        case Move::insert:
            own.insert(first, static_cast<int>(move.value));
            break;
        case Move::erase:
            own.erase(first);
            break;
        case Move::tails:
            own.resize(move.at);
            other.resize(move.other_at);
            own.insert(own.end(), before[move.other_list].begin() + move.other_at,
                       before[move.other_list].end());
            other.insert(other.end(), before[move.list].begin() + move.at, before[move.list].end());
            break;
        case Move::shift: {
            Numbers block(first, first + move.count);
            if (move.reversed) std::ranges::reverse(block);
            own.erase(first, first + move.count);
            const bool later = move.list == move.other_list && move.other_at > move.at;
            other.insert(other.begin() + move.other_at - (later ? move.count : 0), block.begin(),
                         block.end());
        }
    }
    return lists;
}

bool sound(const Lists& lists) {
    const Numbers all = joined(lists);
    return lists.size() == 3 && within(all, all.size(), 0, 29) &&
           std::set(all.begin(), all.end()).size() == all.size();
}

double cost_of(const Lists& lists) {
    double cost = 0;
    for (const Numbers& list : lists)
        for (int last = 0; const int site : list)
            cost += (site * 7 + std::exchange(last, site) * 13) % 17 - 6;
    return cost;
}

struct TestingEnv : PlainEnv<Toy<Lists>> {
    using PlainEnv::PlainEnv;

    void prepare_move_tests(const std::tuple<Lists>& solution) { known = std::get<0>(solution); }

    std::optional<double> test_general_move(const std::tuple<Lists>&, const Move& move) {
        kinds.insert(move.kind);
        const Lists moved = after(known, move);
        if (!sound(moved)) return general::infeasible;
        return cost_of(moved) - cost_of(known) + (move.kind == Move::reverse ? slip : 0);
    }

    Lists known;
    std::set<Move::Kind> kinds;
    double slip = 0;
};

class FastTest : public testing::Test {
protected:
    int scores = 0;
    const Toy<Lists> toy{{{{0, 1, 2, 3}, {4, 5, 6}, {7, 8, 9}}}, sound, [this](const Lists& lists) {
                             ++scores;
                             return cost_of(lists);
                         }};
    Walker<Toy<Lists>, TestingEnv> walker{toy};
};

TEST_F(FastTest, IsAskedAboutEveryKindOfMoveAndSparesTheScorer) {
    const auto [best] = walker.anneal(40'000);
    EXPECT_EQ(walker.env.kinds.size(), 7);
    EXPECT_TRUE(sound(best));
    EXPECT_EQ(walker.walk->best_cost(), cost_of(best));
    EXPECT_LT(cost_of(best), -60);
    EXPECT_LT(scores, 10'000);
}

TEST_F(FastTest, ThatDisagreesWithTheScorerIsReportedWithItsMove) {
    walker.env.slip = 1;
    EXPECT_THAT([&] { walker.anneal(5000); },
                testing::ThrowsMessage<std::logic_error>(testing::ContainsRegex(
                    "test_general_move gives .* score_solution give .* for the reverse")));
}

struct MovingEnv : PlainEnv<Toy<Numbers>> {
    using PlainEnv::PlainEnv;

    static constexpr int own_move_kinds = 2;
    bool make_own_move(int kind, std::tuple<Numbers>& solution) {
        for (int& number : std::get<0>(solution)) number += kind == 0 ? 1 : -1;
        return true;
    }
};

TEST(OwnMoves, ReachWhatNoGeneralMoveCan) {
    const Toy<Numbers> toy{{counting(20)},
                           [](Numbers numbers) {
                               for (int& number : numbers | std::views::reverse)
                                   number -= numbers[0];
                               return numbers == counting(20);
                           },
                           [](const Numbers& numbers) { return std::abs(numbers[0] - 12); }};
    EXPECT_EQ(std::get<0>(Walker(toy).anneal(3000))[0], 0);
    EXPECT_EQ(std::get<0>(Walker<Toy<Numbers>, MovingEnv>(toy).anneal(3000))[0], 12);
}

/// The limit binds only after every kind of move has passed many checks.
TEST(SkippedChecks, AreFewAndTheBestIsFeasibleAllTheSame) {
    int checks = 0;
    const auto disorder = [](const Numbers& order) {
        double sum = 0;
        for (int at = 0; at < std::ssize(order); ++at) sum += std::abs(order[at] - (39 - at));
        return sum;
    };
    double limit = 0;
    Toy<Numbers> toy{{counting(40)},
                     [&](const Numbers& order) {
                         ++checks;
                         return is_order(order, 40) && disorder(order) >= limit;
                     },
                     disorder};
    Walker(toy).anneal(40'000);
    EXPECT_GT(std::exchange(checks, 0), 20'000);
    toy.skips_checks = true;
    Walker(toy).anneal(40'000);
    EXPECT_LT(checks, 12'000);

    limit = 30;
    EXPECT_EQ(disorder(std::get<0>(Walker(toy).anneal(40'000))), 30);
}

TEST(Temperature, AcceptsTheShareThatWasAskedFor) {
    const Toy<Numbers> toy{{Numbers(50)},
                           [](const Numbers& numbers) { return within(numbers, 50, 0, 1); },
                           [](const Numbers& numbers) {
                               double cost = 0;
                               for (int at = 0; at < 50; ++at) cost += 1e6 * (at + 1) * numbers[at];
                               return cost;
                           }};
    Walker walker(toy);
    std::vector<double> losses;
    while (losses.size() < 20'000)
        if (const double loss = walker.walk->propose(); loss > 0 && loss != general::infeasible)
            losses.push_back(loss);
    losses.erase(losses.begin(), losses.end() - 2000);
    for (const double share : {0.3, 0.03}) {
        const double heat = walker.walk->temperature(share);
        double sum = 0;
        for (const double loss : losses) sum += std::exp(-loss / heat);
        EXPECT_NEAR(sum / 2000, share, share / 3);
    }
}

}  // namespace
}  // namespace coevo::test

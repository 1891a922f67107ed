#include "env/ttp/search/trajectory.hpp"

#include <gtest/gtest.h>

#include "env/ttp/generator.hpp"
#include "tests/ttp_search/cases.hpp"

namespace coevo::ttp {
namespace {

using Route = Tour (*)(const Tour&, const Packing&, FastEnv&);
using Pack = Packing (*)(const Tour&, const Packing&, FastEnv&);

Tour keep_tour(const Tour& tour, const Packing&, FastEnv&) {
    return tour;
}
Packing keep_packing(const Tour&, const Packing& packing, FastEnv&) {
    return packing;
}

Tour wander(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    while (!env.should_stop()) {
        s.apply_with_repack(any_move(env, s));
        s.descend();
        env.shared.suggest(s);
    }
    return s.tour();
}

/// Runs a trajectory and has the plain scorer check all that it reports.
struct Trial : TrajectoryHost {
    explicit Trial(Data instance) : data(std::move(instance)) { call.budget.work = 5'000'000; }

    Trial& run(Route route = nullptr, Pack pack = nullptr) {
        const std::string bytes = encode(data);
        const std::array operators{reinterpret_cast<void*>(route), reinterpret_cast<void*>(pack)};
        call.instance = bytes;
        call.operators = std::span(operators).first(route == nullptr ? 0 : 2);
        run_trajectory(call, *this);
        return *this;
    }
    double gain() const { return objectives.back() - objectives.front(); }

    TrajectoryCounters& counters() override { return counted; }
    void improved(std::string_view solution, double claim) override {
        const Candidate candidate = decode_solution(solution).value();
        const Score result = score(data, candidate.tour, candidate.packing);
        ASSERT_TRUE(result.feasible) << result.message;
        EXPECT_NEAR(claim, result.objective, 1e-9 * (1 + std::abs(claim)));
        if (!objectives.empty()) EXPECT_GT(result.objective, objectives.back());
        objectives.push_back(result.objective);
        solutions.emplace_back(solution);
    }
    void infeasible(int component, std::string_view reason) override {
        refusals[component] = reason;
    }
    bool cancelled() override { return cancel; }
    void abort(bool, std::string_view reason) override {
        throw std::runtime_error(std::string(reason));
    }

    Data data;
    TrajectoryCall call;
    TrajectoryCounters counted;
    bool cancel = false;
    std::vector<double> objectives;
    std::vector<std::string> solutions;
    std::array<std::string, 2> refusals;
};

TEST(Trajectory, ReportsOnlyFeasibleAndEverBetterSolutionsAndCreditsAllTheirGain) {
    for_each_case([](Case& c) {
        Trial trial(c.data);
        trial.run(wander, keep_packing);
        const OperatorCounters& route = trial.counted.operators[0];
        EXPECT_NEAR(route.direct_gain + route.suggested_gain, trial.gain(), c.tolerance());
        EXPECT_EQ(trial.counted.operators[1].accepted, 0);
        EXPECT_GE(trial.counted.work, 5'000'000);
        EXPECT_LT(trial.counted.work, 6'000'000);
    });
}

TEST(Trajectory, RepeatsAndStartsWhereATrajectoryWithoutOperatorsEnds) {
    const Data data = random_data(80, 240, 1);
    Trial first(data);
    Trial second(data);
    Trial bare(data);
    EXPECT_EQ(first.run(wander, keep_packing).solutions,
              second.run(wander, keep_packing).solutions);
    EXPECT_GT(first.gain(), 0);
    EXPECT_EQ(bare.run().solutions, std::vector{first.solutions[0]});
}

TEST(Trajectory, KeepsToItsBudgetWithAsManyCitiesAsTheLargestPublicFile) {
    Trial trial(random_data(85'900, 85'899, 1));
    trial.call.budget.work = 800'000'000;
    trial.run(wander, keep_packing);
    EXPECT_GT(trial.counted.iterations, 0);
    EXPECT_LT(trial.counted.work, 850'000'000);
}

TEST(Trajectory, StillGivesAStartWhenCancelledAtOnce) {
    Trial trial(random_data(2000, 4000, 1));
    trial.cancel = true;
    EXPECT_EQ(trial.run(wander, keep_packing).solutions.size(), 1U);
    EXPECT_EQ(trial.counted.iterations, 0);
}

TEST(Trajectory, ItsStartIsWellPackedHoweverEarlyItIsStopped) {
    for (const char* kind :
         {"bounded-strongly-corr,items=1,capacity=1", "uncorr,items=10,capacity=10",
          "uncorr-similar-weights,items=5,capacity=5"}) {
        const Data data = generate({500, 1, 0, kind}).data;
        for (const Budget budget : {Budget{1}, Budget{0, 1e-9}, Budget{1'000'000'000}}) {
            Trial trial(data);
            trial.call.budget = budget;
            trial.cancel = budget.work > 1;
            const Candidate start = decode_solution(trial.run().solutions.back()).value();
            // Against the paper's rule for packing, on the same tour.
            detail::Context context(data, 1, 0);
            const double empty = score(data, start.tour, Packing(data.num_items())).objective;
            const double greedy =
                score(data, start.tour, context.env.greedy_pack(start.tour)).objective;
            EXPECT_GT(trial.objectives.back() - empty, 0.98 * (greedy - empty)) << kind;
        }
    }
}

TEST(Trajectory, SaysWhyAComponentIsNotValidAndGoesOn) {
    Trial trial({.cities = {{0, 0}, {1, 0}, {0, 1}}, .items = {{9, 7, 1, 1}}, .capacity = 5});
    trial.call.budget.iterations = 3;
    trial.run([](const Tour&, const Packing&, FastEnv&) { return Tour{0, 1, 3}; },
              [](const Tour&, const Packing&, FastEnv&) { return Packing{1}; });
    EXPECT_EQ(trial.refusals[0], "the tour holds city 3, outside 0..2");
    EXPECT_EQ(trial.refusals[1], "the packing weighs 7, but the capacity is 5");
    EXPECT_EQ(trial.counted.operators[1].infeasible, 3);
}

/// City 1 holds a heavy item and lies next to the start, so it is best visited last.
class HeavyItem : public testing::Test {
protected:
    Trial& trial_from(const Packing& packing, bool shared = true) {
        start_ = encode_solution({0, 1, 2}, packing);
        trial_.emplace(Data{.cities = {{0, 0}, {1, 0}, {0, 50}},
                            .items = {{100, 10, 1, 1}},
                            .capacity = 10,
                            .rent = 1});
        trial_->call.start = start_;
        trial_->call.budget.iterations = 2;
        trial_->call.switches.shared = shared;
        return *trial_;
    }
    static constexpr double optimum = 100 - (50 + 51 + 1 / 0.1);

private:
    std::string start_;
    std::optional<Trial> trial_;
};

TEST_F(HeavyItem, AProposedTourIsCompletedWithItsOwnPacking) {
    Trial& trial = trial_from({0}).run(
        [](const Tour&, const Packing&, FastEnv&) { return Tour{0, 2, 1}; }, keep_packing);
    EXPECT_NEAR(trial.objectives.back(), optimum, 1e-9);
    EXPECT_NEAR(trial.counted.operators[0].direct_gain, 91, 1e-9);
}

TEST_F(HeavyItem, SuggestionsAndHintsCountOnlyWhileSharingIsOn) {
    const std::array<Pack, 3> packs{[](const Tour&, const Packing& packing, FastEnv& env) {
                                        env.shared.suggest({0, 2, 2}, {1});
                                        env.shared.suggest({0, 2, 1}, {1});
                                        env.shared.suggest({0, 2, 1}, {0});
                                        return packing;
                                    },
                                    [](const Tour&, const Packing& packing, FastEnv& env) {
                                        env.shared.suggest({0, 2, 1});
                                        return packing;
                                    },
                                    [](const Tour&, const Packing& packing, FastEnv& env) {
                                        env.shared.visit_later = {-4, 99, 1};
                                        return packing;
                                    }};
    for (const Pack pack : packs) {
        Trial& trial = trial_from({1}).run(keep_tour, pack);
        EXPECT_NEAR(trial.objectives.back(), optimum, 1e-9);
        EXPECT_NEAR(trial.counted.operators[1].suggested_gain, trial.gain(), 1e-9);
        EXPECT_EQ(trial_from({1}, false).run(keep_tour, pack).gain(), 0);
    }
}

TEST_F(HeavyItem, NotesReachThePartnerOnlyWhileSharingIsOn) {
    const Route route = [](const Tour& tour, const Packing&, FastEnv& env) {
        return env.shared.focus_cities.empty() ? tour : Tour{0, 2, 1};
    };
    const Pack pack = [](const Tour&, const Packing& packing, FastEnv& env) {
        env.shared.focus_cities = {1};
        return packing;
    };
    EXPECT_GT(trial_from({1}).run(route, pack).gain(), 0);
    EXPECT_EQ(trial_from({1}, false).run(route, pack).gain(), 0);
}

TEST(Trajectory, FlipsItemsAfterAnAcceptedProposal) {
    Trial trial({.cities = {{0, 0}, {1, 0}}, .items = {{9, 1, 1, 1}, {5, 1, 1, 2}}, .capacity = 2});
    const std::string start = encode_solution({0, 1}, {0, 0});
    trial.call.start = start;
    trial.call.budget.iterations = 1;
    trial.run(keep_tour, [](const Tour&, const Packing&, FastEnv&) { return Packing{1, 0}; });
    EXPECT_EQ(trial.objectives, (std::vector<double>{0, 14}));
}

}  // namespace
}  // namespace coevo::ttp

#pragma once

#include <cmath>
#include <coevo/user.hpp>
#include <coevo/user/general/typed_subject.hpp>
#include <functional>
#include <tuple>

namespace coevo::test {

/// A problem in two functions. Its solution is a tuple of components.
template <class... Components>
struct Toy {
    using Solution = std::tuple<Components...>;

    Solution start;
    std::function<bool(const Components&...)> feasible;
    std::function<double(const Components&...)> cost;
    std::vector<general::Hint> hints = std::vector<general::Hint>(sizeof...(Components));
    std::function<void(Solution&)> complete_first;
    bool skips_checks = false;

    int size() const { return 20; }
};

template <class Problem>
struct PlainEnv : ProblemEnv<Problem, typename Problem::Solution> {
    explicit PlainEnv(const Problem& toy) : PlainEnv::ProblemEnv(toy, false) {}
};

/// A walk on a toy, which is also the class that a manifest would generate.
template <class Problem, class OwnEnv = PlainEnv<Problem>>
class Walker {
public:
    using Instance = Problem;
    using Solution = typename Problem::Solution;
    using Env = OwnEnv;
    static constexpr bool maximise = false;

    static int size(const Problem& toy) { return toy.size(); }
    static Solution start(const Problem& toy, Rng&) { return toy.start; }
    static std::string check(const Problem& toy, const Solution& solution) {
        return std::apply(toy.feasible, solution) ? "" : "no";
    }
    static double score(const Problem& toy, const Solution& solution) {
        return std::apply(toy.cost, solution);
    }
    static std::string complete(int component, const Problem& toy, Solution& solution) {
        if (component == 0 && toy.complete_first) toy.complete_first(solution);
        return {};
    }
    template <class Visit>
    static void each_component(Solution& solution, Visit visit) {
        std::apply([&](auto&... components) { (visit("", components), ...); }, solution);
    }
    static void describe(general::Subject&) {}

    explicit Walker(const Problem& toy, std::uint64_t seed = 1)
        : env(toy), subject_(env, toy.start) {
        env.rng = Rng(seed);
        subject_.hints = toy.hints;
        subject_.skips_checks = toy.skips_checks;
        subject_.completes.resize(toy.hints.size());
        subject_.completes[0] = toy.complete_first != nullptr;
        walk = general::make_walk(subject_);
    }

    /// Returns the best solution.
    Solution anneal(int moves) {
        double heat = 0;
        for (int move = 0; move < moves; ++move) {
            if (move % 128 == 0)
                heat = walk->temperature(0.2 * std::pow(0.002, 1.0 * move / moves));
            if (walk->propose() <= -heat * std::log(1 - env.rng.uniform()))
                walk->keep();
            else
                walk->undo();
        }
        walk->return_to_best();
        return current();
    }

    Solution current() {
        constexpr int unused_copy = 200;
        subject_.save(unused_copy);
        subject_.suggest(unused_copy);
        return env.shared.suggestions.back();
    }

    Env env;
    std::unique_ptr<general::HostedWalk> walk;

private:
    general::TypedSubject<Walker> subject_;
};

using Numbers = std::vector<int>;
using Lists = std::vector<Numbers>;

inline Numbers counting(int count) {
    Numbers numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

inline Numbers joined(const Lists& lists) {
    Numbers all;
    for (const Numbers& list : lists) all.insert(all.end(), list.begin(), list.end());
    return all;
}

inline bool is_order(Numbers numbers, int count) {
    std::ranges::sort(numbers);
    return numbers == counting(count);
}

inline bool within(const Numbers& numbers, std::size_t count, int low, int high) {
    return numbers.size() == count &&
           std::ranges::all_of(numbers, [&](int value) { return value >= low && value <= high; });
}

}  // namespace coevo::test

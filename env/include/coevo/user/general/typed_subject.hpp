#pragma once

// Ties the general search to a user's header, and to the hooks that its FastEnv may have.

#include <coevo/user/general/typed_layers.hpp>
#include <exception>

namespace coevo::general {

/// `Binding` is the generated class that ties a manifest to its header.
template <class Binding>
class TypedSubject final : public Subject {
    using Env = typename Binding::Env;
    using Solution = typename Binding::Solution;

    static constexpr bool has_test = requires(Env& env, const Solution& solution, Move move) {
        std::optional<double>(env.test_general_move(solution, move));
    };
    static constexpr bool has_own = requires(Env& env, Solution& solution) {
        static_cast<bool>(env.make_own_move(Env::own_move_kinds, solution));
    };
    static_assert(
        has_test || !requires { &Env::test_general_move; },
        "declare: std::optional<double> test_general_move(const Solution&, "
        "const coevo::general::Move&)");
    static_assert(
        has_own || !requires { &Env::make_own_move; },
        "declare: static constexpr int own_move_kinds, and "
        "bool make_own_move(int kind, Solution&)");

public:
    /// `given` is read again by load_given().
    TypedSubject(Env& env, const Solution& given) : env_(env), given_(given), current_(given) {
        int component = 0;
        Binding::each_component(current_, [&](const char*, auto& value) {
            LayerMaker(*this, component++).add_component(value);
        });
        Binding::describe(*this);
        instance_size = static_cast<int>(Binding::size(env.instance));
        tests_moves = has_test;
        maximise = Binding::maximise;
        if constexpr (has_own) own_move_kinds = Env::own_move_kinds;
    }

    Rng& rng() override { return env_.rng; }
    bool feasible() override { return Binding::check(env_.instance, current_).empty(); }

    double objective() override {
        try {
            return Binding::score(env_.instance, current_);
        } catch (const std::exception&) {
            return std::numeric_limits<double>::quiet_NaN();
        }
    }

    bool complete(int component) override {
        return Binding::complete(component, env_.instance, current_).empty();
    }

    bool make_own_move(int kind) override {
        if constexpr (has_own) return env_.make_own_move(kind, current_);
        return false;
    }

    std::optional<double> test_move(const Move& move, bool changed) override {
        const Solution& solution = current_;
        if constexpr (requires { env_.prepare_move_tests(solution); })
            if (changed) env_.prepare_move_tests(solution);
        if constexpr (has_test) return env_.test_general_move(solution, move);
        return std::nullopt;
    }

    void save(int copy) override {
        if (copy >= std::ssize(copies_)) copies_.resize(copy + 1);
        copies_[copy] = current_;
    }

    void load(int copy) override { current_ = copies_[copy]; }
    void suggest(int copy) override { env_.shared.suggest(copies_[copy]); }
    void load_start() override { current_ = Binding::start(env_.instance, env_.rng); }
    void load_given() override { current_ = given_; }

private:
    Env& env_;
    const Solution& given_;
    Solution current_;
    std::vector<Solution> copies_;
};

}  // namespace coevo::general

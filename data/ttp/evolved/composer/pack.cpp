namespace step_1 {

static void improve(WorkingSolution& s) {
    s.descend(6, 1, true);
}

// The best of a few random items by some score.
template <class Score>
static int tournament(FastEnv& env, int size, Score score) {
    int best = env.rng.below(env.num_items());
    while (--size > 0)
        if (const int item = env.rng.below(env.num_items()); score(item) > score(best)) best = item;
    return best;
}

Packing pack_operator_step(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    const int m = env.num_items();
    if (m == 0) return packing;
    static WorkingSolution s(env, tour, packing);
    static double left_at = -INFINITY;
    const bool changed = env.evaluate(tour, packing) > left_at + 1e-6;
    if (!changed && env.rng.uniform() < 0.826) return packing;
    s.assign(tour, packing);
    for (int k = 0; k < 1 && !env.should_stop(); ++k) s.solve_marginal_items(25);
    s.save();
    env.shared.suggest(s);
    left_at = s.objective();
    const double until = env.progress() + 0.00195;
    improve(s);
    s.save();
    env.shared.suggest(s);
    while (!env.should_stop() && env.progress() < until) {
        const double phase = env.progress();
        const double heat = s.edge_cost() * 0.0358 * std::pow(env.budget_per_city() / 200, 0.345) * (1 - phase);
        const double before = s.objective();
        {
            const int city = env.item(s.random_marginal_item()).city;
            TtpMove chosen;
            double highest = -INFINITY;
            for (int k = 0; k < 7; ++k) {
                const TtpMove move = s.random_2opt(city);
                if (move.span() < std::min(9, n / 4)) continue;
                const double estimate = s.repack_estimate(move);
                if (estimate <= highest) continue;
                highest = estimate;
                chosen = move;
            }
            s.apply_with_repack(chosen);
        }
        improve(s);
        if (s.objective() - before > 0.0) {
            s.save();
            env.shared.suggest(s);
            left_at = std::max(left_at, s.objective());
        } else {
            s.undo();
        }
    }
    for (int k = 0; k < 9; ++k) env.shared.visit_later.push_back(env.item(env.rng.below(m)).city);
    return s.tour() == tour ? s.packing() : packing;
}

//~ Derived by the composer, with no language model, from operator
//~ polish_and_search(full_descent(6 1) rest_mostly(0.826) marginal_items(1 25) kicks(0.00195
//~ hotter_with_budget(0.0358 0.345) best_place_for_an_item(marginal_item 7 two_opt 9)
//~ improvements_only) ask_for_later_visits(9 any_item))

}  // namespace step_1

namespace step_2 {

// Flips and exchanges items for as long as that gains.
Packing pack_operator_step(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    s.descend_packing();
    return s.packing();
}

}  // namespace step_2

namespace step_3 {

static void improve(WorkingSolution& s) {
    s.descend(10, 1, true);
}

// The best of a few random items by some score.
template <class Score>
static int tournament(FastEnv& env, int size, Score score) {
    int best = env.rng.below(env.num_items());
    while (--size > 0)
        if (const int item = env.rng.below(env.num_items()); score(item) > score(best)) best = item;
    return best;
}

Packing pack_operator_step(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    const int m = env.num_items();
    if (m == 0) return packing;
    static WorkingSolution s(env, tour, packing);
    static double left_at = -INFINITY;
    const bool changed = env.evaluate(tour, packing) > left_at + 1e-6;
    if (!changed) return packing;
    s.assign(tour, packing);
    s.repack();
    for (int k = 0; k < 4 && !env.should_stop(); ++k) s.solve_marginal_items(47);
    s.descend_packing();
    while (!env.should_stop() && s.solve_marginal_items(33) > 0) continue;
    s.save();
    env.shared.suggest(s);
    left_at = s.objective();
    const double until = env.progress() + 0.0106;
    improve(s);
    s.save();
    env.shared.suggest(s);
    while (!env.should_stop() && env.progress() < until) {
        const double phase = env.progress();
        const double heat = s.edge_cost() * 0.259 * std::pow(env.budget_per_city() / 200, 0.259) * (1 - phase);
        const double before = s.objective();
        {
            const int city = env.item(tournament(env, 11, [&](int item) { return env.item(item).profit; })).city;
            TtpMove chosen;
            double highest = -INFINITY;
            for (int k = 0; k < 5; ++k) {
                const TtpMove move = (env.rng.below(2) == 0 ? s.random_2opt(city) : s.random_or_opt(110, city));
                if (move.span() < std::min(18, n / 4)) continue;
                const double estimate = s.repack_estimate(move);
                if (estimate <= highest) continue;
                highest = estimate;
                chosen = move;
            }
            s.apply_with_repack(chosen);
        }
        improve(s);
        if (s.objective() - before > 0.0) {
            s.save();
            env.shared.suggest(s);
            left_at = std::max(left_at, s.objective());
        } else {
            s.undo();
        }
    }
    return s.tour() == tour ? s.packing() : packing;
}

//~ Derived by the composer, with no language model, from operator
//~ polish_and_search(full_descent(10 1) rest_until_news then(repack then(then(marginal_items(4 47)
//~ exchanges) marginal_items_while_they_gain(33))) kicks(0.0106 hotter_with_budget(0.259 0.259)
//~ best_place_for_an_item(by_score(11 profitable) 5 either_move(two_opt or_opt(fixed_length(110)))
//~ 18) improvements_only) silent)

}  // namespace step_3

Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    Packing proposal = packing;
    proposal = step_1::pack_operator_step(tour, proposal, env);
    proposal = step_2::pack_operator_step(tour, proposal, env);
    proposal = step_3::pack_operator_step(tour, proposal, env);
    return proposal;
}

//~ Joined by the composer, with no language model, as sequence 1 1 1

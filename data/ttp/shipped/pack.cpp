static void improve(WorkingSolution& s) {
    s.descend_deep(5, 1 << 30, 3, false);
}

// The best of a few random items by some score.
template <class Score>
static int tournament(FastEnv& env, int size, Score score) {
    int best = env.rng.below(env.num_items());
    while (--size > 0)
        if (const int item = env.rng.below(env.num_items()); score(item) > score(best)) best = item;
    return best;
}

Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    const int m = env.num_items();
    if (m == 0) return packing;
    static WorkingSolution s(env, tour, packing);
    static double left_at = -INFINITY;
    const bool changed = env.evaluate(tour, packing) > left_at + 1e-6;
    if (!changed) return packing;
    s.assign(tour, packing);
    for (int k = 0; k < 2 && !env.should_stop(); ++k) s.solve_marginal_items(60);
    for (int k = 0; k < 2 && !env.should_stop(); ++k) s.solve_marginal_items(60);
    s.save();
    env.shared.suggest(s);
    left_at = s.objective();
    return s.tour() == tour ? s.packing() : packing;
}

//~ Derived by the composer, with no language model, from operator
//~ polish_and_search(deep_descent(5 3) rest_until_news then(marginal_items(2 60) marginal_items(2
//~ 60)) no_search silent)

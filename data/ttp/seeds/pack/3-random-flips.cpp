// Flips one or two random items, and keeps what a full evaluation approves.
Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int m = env.num_items();
    Packing best = packing;
    double best_objective = env.evaluate(tour, best);
    while (m > 0 && !env.should_stop()) {
        Packing trial = best;
        for (int flips = 1 + env.rng.below(2); flips > 0; --flips) trial[env.rng.below(m)] ^= 1;
        const double objective = env.evaluate(tour, trial);
        if (objective > best_objective) {
            best = trial;
            best_objective = objective;
        }
    }
    return best;
}

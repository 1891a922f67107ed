// Swaps random pairs of jobs, accepting slightly worse orders early in the trajectory.
Order order_operator(const Order& order, const Speeds& speeds, FastEnv& env) {
    const double slack = 0.002 * (1 - env.progress());
    Order walk = order;
    Order best = order;
    double walk_cost = env.cost(walk, speeds);
    double best_cost = walk_cost;
    while (!env.should_stop()) {
        const int a = env.rng.below(env.num_jobs());
        const int b = env.rng.below(env.num_jobs());
        std::swap(walk[a], walk[b]);
        const double cost = env.cost(walk, speeds);
        if (cost > walk_cost * (1 + slack * env.rng.uniform())) {
            std::swap(walk[a], walk[b]);
            continue;
        }
        walk_cost = cost;
        if (cost < best_cost) {
            best = walk;
            best_cost = cost;
        }
    }
    return best;
}

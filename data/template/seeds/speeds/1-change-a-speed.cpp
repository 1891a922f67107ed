// Gives a few random jobs a random speed, and keeps each change that lowers the cost.
Speeds speeds_operator(const Order& order, const Speeds& speeds, FastEnv& env) {
    const int tries = 20;
    Speeds best = speeds;
    double best_cost = env.cost(order, best);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        Speeds trial = best;
        trial[env.rng.below(env.num_jobs())] = 1 + env.rng.below(top_speed);
        const double cost = env.cost(order, trial);
        if (cost < best_cost) {
            best = std::move(trial);
            best_cost = cost;
        }
    }
    return best;
}

// Moves a random job a few places, and keeps each move that lowers the cost.
Order order_operator(const Order& order, const Speeds& speeds, FastEnv& env) {
    const int tries = 20;
    const int reach = 4;
    Order best = order;
    double best_cost = env.cost(best, speeds);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        const int from = env.rng.below(env.num_jobs());
        const int step = env.rng.below(2 * reach + 1) - reach;
        const int to = std::clamp(from + step, 0, env.num_jobs() - 1);
        Order trial = best;
        trial.erase(trial.begin() + from);
        trial.insert(trial.begin() + to, best[from]);
        const double cost = env.cost(trial, speeds);
        if (cost < best_cost) {
            best = std::move(trial);
            best_cost = cost;
        }
    }
    return best;
}

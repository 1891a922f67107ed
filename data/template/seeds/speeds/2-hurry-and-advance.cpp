// Changes a job's speed together with its place. An operator returns only its own component, so
// a move that changes both is offered through env.shared.
Speeds speeds_operator(const Order& order, const Speeds& speeds, FastEnv& env) {
    const int tries = 60;
    Solution best{order, speeds};
    double best_cost = env.cost(order, speeds);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        Solution trial = best;
        const int from = env.rng.below(env.num_jobs());
        trial.speeds[trial.order[from]] = 1 + env.rng.below(top_speed);
        std::swap(trial.order[from], trial.order[env.rng.below(env.num_jobs())]);
        const double cost = env.cost(trial.order, trial.speeds);
        if (cost < best_cost) {
            best = std::move(trial);
            best_cost = cost;
        }
    }
    env.shared.suggest(best);
    return speeds;
}

// Moves a random city behind one of its neighbours, and keeps what a full evaluation approves.
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    Tour best = tour;
    double best_objective = env.evaluate(best, packing);
    while (n > 2 && !env.should_stop()) {
        Tour trial = best;
        const int position = 1 + env.rng.below(n - 1);
        const int city = trial[position];
        const std::vector<int>& near = env.neighbors(city);
        const int neighbor = near[env.rng.below(std::min<int>(6, near.size()))];
        trial.erase(trial.begin() + position);
        trial.insert(std::find(trial.begin(), trial.end(), neighbor) + 1, city);
        const double objective = env.evaluate(trial, packing);
        if (objective > best_objective) {
            best = trial;
            best_objective = objective;
        }
    }
    return best;
}

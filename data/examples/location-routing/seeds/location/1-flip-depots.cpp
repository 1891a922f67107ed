// Opens or closes one or two random depots, and returns the best such change.
Location location_operator(const Location& location, const Assignment& assignment,
                           const Routing& routing, FastEnv& env) {
    const int tries = 8;
    const Solution current{location, assignment, routing};
    Location best = location;
    double best_cost = env.evaluate(current);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        Location trial = location;
        trial[env.rng.below(env.num_depots())] ^= 1;
        if (env.rng.uniform() < 0.5) trial[env.rng.below(env.num_depots())] ^= 1;
        const double cost = env.evaluate(env.relocated(current, trial));
        if (cost < best_cost) {
            best = trial;
            best_cost = cost;
        }
    }
    return best;
}

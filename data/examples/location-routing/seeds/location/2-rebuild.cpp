// Builds whole solutions for nearby choices of depots, and suggests the best one.
Location location_operator(const Location& location, const Assignment& assignment,
                           const Routing& routing, FastEnv& env) {
    const int tries = 6;
    const double flip_rate = 0.3;
    std::vector<int> queue(env.num_customers());
    std::iota(queue.begin(), queue.end(), 0);
    double best_cost = env.evaluate(location, assignment, routing);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        Solution trial{location, assignment, Routing(env.num_depots())};
        for (int& open : trial.location)
            if (env.rng.uniform() < flip_rate) open = 1 - open;
        std::shuffle(queue.begin(), queue.end(), env.rng);
        for (const int customer : queue) insert_customer(env.instance, trial, customer);
        const double cost = env.evaluate(trial);
        if (cost < best_cost) {
            env.shared.suggest(trial);
            best_cost = cost;
        }
    }
    return location;
}

// Sends a customer to another's depot, or lets the two trade depots; returns the best change.
Assignment assignment_operator(const Location& location, const Assignment& assignment,
                               const Routing& routing, FastEnv& env) {
    const int tries = 30;
    const Solution current{location, assignment, routing};
    Assignment best = assignment;
    double best_cost = env.evaluate(current);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        const int a = env.rng.below(env.num_customers());
        const int b = env.rng.below(env.num_customers());
        if (assignment[a] == assignment[b]) continue;
        Assignment trial = assignment;
        trial[a] = assignment[b];
        if (env.rng.uniform() < 0.5) trial[b] = assignment[a];
        const double cost = env.evaluate(env.reassigned(current, trial));
        if (cost < best_cost) {
            best = trial;
            best_cost = cost;
            env.shared.moved_customers = {a, b};
        }
    }
    return best;
}

// Reinserts a few customers within their depots, beginning with those that were just reassigned.
Routing routing_operator(const Location& location, const Assignment& assignment,
                         const Routing& routing, FastEnv& env) {
    const int tries = 23;
    const int most_removed = 3;
    Solution best{location, assignment, routing};
    double best_cost = env.evaluate(best);
    for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
        std::vector<int> removed = std::exchange(env.shared.moved_customers, {});
        for (int count = 1 + env.rng.below(most_removed); count > 0; --count) {
            const int customer = env.rng.below(env.num_customers());
            if (std::ranges::count(removed, customer) == 0) removed.push_back(customer);
        }
        Solution trial = best;
        for (const int customer : removed) remove_customer(trial, customer);
        for (const int customer : removed)
            insert_customer(env.instance, trial, customer, assignment[customer]);
        const double cost = env.evaluate(trial);
        if (cost < best_cost) {
            best = std::move(trial);
            best_cost = cost;
        }
    }
    return best.routing;
}

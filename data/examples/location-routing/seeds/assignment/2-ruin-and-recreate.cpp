// Removes a few customers and inserts them at any depot. That changes trips too, so the outcome
// is suggested as a whole.
Assignment assignment_operator(const Location& location, const Assignment& assignment,
                               const Routing& routing, FastEnv& env) {
    const int most_removed = 6;
    Solution best{location, assignment, routing};
    double best_cost = env.evaluate(best);
    std::vector<int> customers(env.num_customers());
    std::iota(customers.begin(), customers.end(), 0);
    while (!env.should_stop()) {
        std::shuffle(customers.begin(), customers.end(), env.rng);
        const int removed = std::min(1 + env.rng.below(most_removed), env.num_customers());
        Solution trial = best;
        for (int k = 0; k < removed; ++k) remove_customer(trial, customers[k]);
        for (int k = 0; k < removed; ++k) insert_customer(env.instance, trial, customers[k]);
        const double cost = env.evaluate(trial);
        if (cost < best_cost) {
            best = std::move(trial);
            best_cost = cost;
        }
    }
    env.shared.suggest(best);
    return assignment;
}

// Tries other short tours in both directions, and leaves their packing to the evaluator.
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    while (!env.should_stop()) {
        Tour fresh = env.fresh_tour(env.num_cities() / 2);
        env.shared.suggest(fresh);
        std::reverse(fresh.begin() + 1, fresh.end());
        env.shared.suggest(fresh);
    }
    return tour;
}

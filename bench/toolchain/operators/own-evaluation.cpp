// City swaps, judged by the operator's own evaluation of the whole tour.
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    std::vector<double> picked(n);
    for (int i = 0; i < env.num_items(); ++i)
        if (packing[i]) picked[env.item(i).city] += env.item(i).weight;
    const double top = env.max_speed(), nu = (top - env.min_speed()) / env.capacity();
    const auto duration = [&](const Tour& t) {
        double load = 0, total = 0;
        for (int k = 0; k < n; ++k) {
            load += picked[t[k]];
            total += env.distance(t[k], t[(k + 1) % n]) / (top - nu * load);
        }
        return total;
    };
    Tour best = tour;
    double least = duration(best);
    for (int step = 0; step < 1000; ++step) {
        Tour t = best;
        std::swap(t[1 + env.rng.below(n - 1)], t[1 + env.rng.below(n - 1)]);
        const double time = duration(t);
        if (time < least) least = time, best = t;
    }
    return best;
}

// Annealing through the fast layer: a short loop around calls of the kernels.
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution walk(env, tour, packing);
    const double temperature = walk.edge_cost() / 10;
    for (int step = 0; step < 50000; ++step) {
        const TtpMove move = step % 2 == 0 ? walk.random_2opt() : walk.random_or_opt();
        if (walk.try_move(move, env.threshold(temperature))) env.shared.suggest(walk);
    }
    return walk.tour();
}

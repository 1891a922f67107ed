// 2-opt and Or-opt descent on the true objective, then random double-bridge kicks that are kept
// when the next descent ends better. The packing stays as it is.
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    s.descend_route(8, 3, false);
    s.save();
    while (!env.should_stop()) {
        const double before = s.objective();
        s.apply(s.random_bridge());
        s.descend_route(8, 3, false);
        if (s.objective() > before)
            s.save();
        else
            s.undo();
    }
    return s.tour();
}

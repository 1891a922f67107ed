// One kick a call: drops a few consecutive markets, repairs the purchases and descends.
Tour tour_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    WorkingSolution s(env, tour);
    s.drop_run(1 + env.rng.below(s.size() - 1), 1 + env.rng.below(3));
    s.repair();
    s.improve_tour();
    return s.tour();
}

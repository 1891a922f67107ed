// Tries random exchanges of a visited for an unvisited market, and suggests the result.
Plan purchase_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    WorkingSolution s(env, tour);
    for (int attempt = 0; attempt < 200 && !env.should_stop(); ++attempt) {
        const int out = s.random_visited();
        const int in = s.random_unvisited();
        if (s.swap_delta(out, in) < 0) s.swap(out, in);
    }
    env.shared.suggest(s.tour());
    return plan;
}

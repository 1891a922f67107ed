// Descends to a local optimum of order, adds, drops and swaps.
Tour tour_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    WorkingSolution s(env, tour);
    s.improve_all();
    return s.feasible() ? s.tour() : tour;
}

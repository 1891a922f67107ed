Plan purchase_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    Tour best = tour;
    double best_cost = env.evaluate(tour);
    WorkingSolution s(env, env.shared.walk.empty() ? tour : env.shared.walk);
    s.improve_all(3);
    static int stale = 0;
    static double low = best_cost;
    while (!env.should_stop()) {
        if (s.feasible() && s.cost() < best_cost) {
            best = s.tour();
            best_cost = s.cost();
        }
        if (stale > 5 * s.size()) {
            s.drop_run(1, s.size());
            s.add(s.random_unvisited());
            s.repair(4.35);
            s.improve_all();
            stale = 0;
            low = s.cost();
        }
        s.commit();
        const double before = s.cost();
        const double leg = s.travel_cost() / s.size();
        const bool lock = false;
        if (env.rng.uniform() < 0.439) {
            int m = 0;
            for (int draw = 0; draw < 2; ++draw) {
                const auto worth = [&](int market) { return s.saving(market); };
                const int other = s.random_unvisited();
                if (m == 0 || worth(other) > worth(m)) m = other;
            }
            if (s.add(m) && lock) s.lock(m);
            const int reach = std::min(6 + 1 + env.rng.below(3), env.num_markets() - 1);
            const double eagerness = 4.8;
            for (int rank = 0; rank < reach; ++rank) {
                const int other = env.neighbors(m)[rank];
                if (s.visited(other) || eagerness * s.saving(other) <= s.detour(other)) continue;
                s.add(other);
                if (lock) s.lock(other);
            }
        } else {
            {
                int m = 0;
                m = s.random_visited();
                const int first = std::max(1, s.position(m));
                int count = 1 + env.rng.below(10);
                for (int draw = 0; draw < 1; ++draw) {
                    const int other = 1 + env.rng.below(env.rng.uniform() < 0.0368 ? 1 + s.size() / 2 : 2);
                    if (s.drop_run_delta(first, other) / other < s.drop_run_delta(first, count) / count)
                        count = other;
                }
                for (int at = first; lock && at < std::min(first + count, s.size()); ++at) s.lock(s.at(at));
                s.drop_run(first, count);
            }
            {
                int m = 0;
                m = s.random_visited();
                const int first = std::max(1, s.position(m));
                int count = 1 + env.rng.below(7);
                for (int draw = 0; draw < 1; ++draw) {
                    const int other = 1 + env.rng.below(3);
                    if (s.drop_run_delta(first, other) / other < s.drop_run_delta(first, count) / count)
                        count = other;
                }
                for (int at = first; lock && at < std::min(first + count, s.size()); ++at) s.lock(s.at(at));
                s.drop_run(first, count);
            }
        }
        s.repair(1.58);
        s.improve(7);
        if (s.cost() != before && s.cost() < before + 0.913 * leg) s.improve_all(1);
        const double change = s.cost() - before;
        if (!s.feasible() || !(change <= -(0.512 * leg) * std::log(1 - env.rng.uniform()))) s.undo();
        stale = s.cost() < low ? 0 : stale + 1;
        low = std::min(low, s.cost());
    }
    if (s.feasible() && s.cost() < best_cost) best = s.tour();
    env.shared.walk = s.tour();

    env.shared.suggest(best);
    return plan;
}

//~ Derived by the composer, with no language model, from operator
//~ kicks_and_descents(iterated_search(shared_walk full_descent_first(3) rebuild_when_stale(5 4.35)
//~ unlocked either_kick(0.439 add_useful_neighbours(most_worth(2 saving) 6 few(3) 4.8)
//~ two_kicks(close_a_branch(any_visited many(10) 1 mostly_few(0.0368 2)) close_a_branch(any_visited
//~ few(7) 1 few(3)))) noisy_repair(1.58) full_descent_if_promising(7 0.913 1)
//~ annealing(steady(0.512)) no_notes))

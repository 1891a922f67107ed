namespace step_1 {

// One kick a call: drops a few consecutive markets, repairs the purchases and descends.
Tour tour_operator_step(const Tour& tour, const Plan& plan, FastEnv& env) {
    WorkingSolution s(env, tour);
    s.drop_run(1 + env.rng.below(s.size() - 1), 1 + env.rng.below(4));
    s.repair();
    s.improve_tour();
    return s.tour();
}

}  // namespace step_1

namespace step_2 {

Tour tour_operator_step(const Tour& tour, const Plan& plan, FastEnv& env) {
    Tour best = tour;
    double best_cost = env.evaluate(tour);
    WorkingSolution s(env, env.shared.walk.empty() ? tour : env.shared.walk);
    static int stale = 0;
    static double low = best_cost;
    while (!env.should_stop()) {
        if (s.feasible() && s.cost() < best_cost) {
            best = s.tour();
            best_cost = s.cost();
        }
        if (stale > 8 * s.size()) {
            s.drop_run(1, s.size());
            s.add(s.random_unvisited());
            s.repair(3.99);
            s.improve_all();
            stale = 0;
            low = s.cost();
        }
        s.commit();
        const double before = s.cost();
        const double leg = s.travel_cost() / s.size();
        const bool lock = true;
        if (env.rng.uniform() < 0.438) {
            int m = 0;
            m = s.random_unvisited();
            int left = 1 + env.rng.below(1 + s.size() / 10);
            if (s.add(m) && lock) s.lock(m);
            for (const int other : env.neighbors(m)) {
                if (left <= 1) break;
                if (!s.add(other)) continue;
                if (lock) s.lock(other);
                --left;
            }
        } else {
            if (env.rng.uniform() < 0.523) {
                const int reach = 39;
                const int first = 1 + env.rng.below(s.size() - 1);
                const int count = 1 + env.rng.below(std::min(reach, s.size() - first));
                const int after = first + count + env.rng.below(std::min(reach, s.size() - count));
                s.or_opt(first, count, after % s.size());
            } else {
                int at = env.rng.below(s.size());
                for (int left = 1 + env.rng.below(1 + s.size() / 5); left > 0; --left) {
                    int skip = env.rng.below(2);
                    for (const int other : env.neighbors(s.at(at))) {
                        if (s.visited(other) || skip-- > 0) continue;
                        s.insert(other, at++);
                        if (lock) s.lock(other);
                        break;
                    }
                }
            }
        }
        s.repair(0.281);
        s.improve(8);
        s.unlock_all();
        s.improve(8);
        const double change = s.cost() - before;
        if (!s.feasible() || !(change <= (3.01 * leg * std::pow(0.344, env.progress())))) s.undo();
        stale = s.cost() < low ? 0 : stale + 1;
        low = std::min(low, s.cost());
    }
    if (s.feasible() && s.cost() < best_cost) best = s.tour();
    env.shared.walk = s.tour();

    return best;
}

//~ Derived by the composer, with no language model, from operator
//~ kicks_and_descents(iterated_search(shared_walk plain_opening rebuild_when_stale(8 3.99) locked
//~ either_kick(0.438 add_a_region(any_unvisited share_of_the_tour(10)) either_kick(0.523
//~ double_bridge(39) one_kick(grow_a_branch(share_of_the_tour(5) 2)))) noisy_repair(0.281)
//~ descent_then_unlock(8 8) threshold(geometric_cooling(3.01 0.344)) no_notes))

}  // namespace step_2

namespace step_3 {

Tour tour_operator_step(const Tour& tour, const Plan& plan, FastEnv& env) {
    Tour best = tour;
    double best_cost = env.evaluate(tour);
    WorkingSolution s(env, env.shared.walk.empty() ? tour : env.shared.walk);
    static int stale = 0;
    static double low = best_cost;
    while (!env.should_stop()) {
        if (s.feasible() && s.cost() < best_cost) {
            best = s.tour();
            best_cost = s.cost();
        }
        if (stale > 8 * s.size()) {
            s.drop_run(1, s.size());
            s.add(s.random_unvisited());
            s.repair(3.99);
            s.improve_all();
            stale = 0;
            low = s.cost();
        }
        s.commit();
        const double before = s.cost();
        const double leg = s.travel_cost() / s.size();
        const bool lock = true;
        if (env.rng.uniform() < 0.523) {
            const int reach = 39;
            const int first = 1 + env.rng.below(s.size() - 1);
            const int count = 1 + env.rng.below(std::min(reach, s.size() - first));
            const int after = first + count + env.rng.below(std::min(reach, s.size() - count));
            s.or_opt(first, count, after % s.size());
        } else {
            int at = env.rng.below(s.size());
            for (int left = 1 + env.rng.below(1 + s.size() / 5); left > 0; --left) {
                int skip = env.rng.below(2);
                for (const int other : env.neighbors(s.at(at))) {
                    if (s.visited(other) || skip-- > 0) continue;
                    s.insert(other, at++);
                    if (lock) s.lock(other);
                    break;
                }
            }
        }
        s.repair(0.281);
        s.improve(8);
        s.unlock_all();
        s.improve(8);
        const double change = s.cost() - before;
        if (!s.feasible() || !(change <= (4.0 * leg * std::pow(0.344, env.progress())))) s.undo();
        stale = s.cost() < low ? 0 : stale + 1;
        low = std::min(low, s.cost());
    }
    if (s.feasible() && s.cost() < best_cost) best = s.tour();
    env.shared.walk = s.tour();

    return best;
}

//~ Derived by the composer, with no language model, from operator
//~ kicks_and_descents(iterated_search(shared_walk plain_opening rebuild_when_stale(8 3.99) locked
//~ either_kick(0.523 double_bridge(39) one_kick(grow_a_branch(share_of_the_tour(5) 2)))
//~ noisy_repair(0.281) descent_then_unlock(8 8) threshold(geometric_cooling(4.0 0.344)) no_notes))

}  // namespace step_3

Tour tour_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    const int draw = env.rng.below(3);
    if (draw < 1) return step_1::tour_operator_step(tour, plan, env);
    if (draw < 2) return step_2::tour_operator_step(tour, plan, env);
    return step_3::tour_operator_step(tour, plan, env);
}

//~ Joined by the composer, with no language model, as choice 1 1 1

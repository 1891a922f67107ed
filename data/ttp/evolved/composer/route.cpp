static void improve(WorkingSolution& s) {
    s.descend(7, 2, true);
}

// Keeps or takes back all that happened since the last save.
static void settle(WorkingSolution& s, FastEnv& env, double before, double floor) {
    if (s.objective() - before > floor) {
        s.save();
        env.shared.suggest(s);
    } else {
        s.undo();
    }
}

static TtpMove between_long_edges(WorkingSolution& s) {
    const int a = s.random_long_edge();
    const int b = s.random_long_edge();
    return a == b ? TtpMove() : s.reversal(std::min(a, b) + 1, std::max(a, b));
}

// The best of a few random cities by some score.
template <class Score>
static int tournament(FastEnv& env, int size, Score score) {
    int best = env.rng.below(env.num_cities());
    while (--size > 0)
        if (const int city = env.rng.below(env.num_cities()); score(city) > score(best)) best = city;
    return best;
}

static void step(int kind, WorkingSolution& s, FastEnv& env, double heat) {
    const int n = env.num_cities();
    if (kind == 0) {
        for (int round = 0; round < 3; ++round) {
            const double before = s.objective();
            s.apply(s.random_bridge(69, s.city_at(s.random_long_edge())));
            improve(s);
            settle(s, env, before, env.threshold(heat));
        }
    } else if (kind == 1) {
        for (int k = 0; k < 20 && !env.should_stop(); ++k) {
            const TtpMove move = (env.rng.uniform() < 0.506 ? between_long_edges(s) : (env.rng.uniform() < 0.397 ? s.random_2opt(env.rng.below(n)) : s.random_3opt((env.shared.focus_cities.empty() || env.rng.uniform() < 0.409
                 ? env.rng.below(n)
                 : std::clamp(env.shared.focus_cities[env.rng.below(env.shared.focus_cities.size())], 0, n - 1)))));
            if (move.span() < std::min(20, n / 4) || !(s.length_change(move) < 2.24 * s.length() / n)) continue;
            const double before = s.objective();
            const double floor = env.threshold(heat);
            const double slack = 1.58 * s.edge_cost();
            if (s.repack_estimate(move) < floor - slack) continue;
            s.apply_with_repack(move);
            if (s.objective() - before > floor - 1.22 * slack) improve(s);
            settle(s, env, before, floor);
        }
    } else {
        for (int k = 0; k < 20 && !env.should_stop(); ++k) {
            const TtpMove move = s.random_3opt(s.city_at(s.random_long_edge()));
            if (move.span() < std::min(28, n / 4) || !(s.length_change(move) < 2.65 * s.length() / n)) continue;
            if (!s.try_with_repack(move, -heat)) continue;
            improve(s);
            s.save();
            env.shared.suggest(s);
        }
    }
}

Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    if (n < 3) return tour;
    static WorkingSolution s(env, tour, packing);
    static WorkingSolution best(s);
    static const double began = env.progress();
    static int walk = -1;
    static double spent[3] = {};
    const int trials = static_cast<int>(std::min(200.0, std::sqrt(env.budget_per_city() / 38.7)));
    const double trial_time = trials > 0 ? 0.593 : 0;

    if (env.evaluate(tour, packing) > best.objective() + 1e-6) {
        best.assign(tour, packing);
    }
    while (!env.should_stop()) {
        const double now = env.progress();
        const double time = std::min((now - began) / (1 - began + 1e-9), 1.0);
        const double place = time < trial_time ? trials * time / trial_time
                                               : trials + (time - trial_time) / (1 - trial_time);
        const int due = std::min(static_cast<int>(place), trials);
        const double phase = std::min(place - due, 1.0);
        if (due != walk) {
            if (s.objective() > best.objective()) best = s;
            if (walk < 0 || due == trials) {
                s = best;
            } else {
                s = best;
                for (int k = 0; k < 8; ++k) s.apply((env.rng.uniform() < 0.6 ? between_long_edges(s) : s.random_3opt(tournament(env, 2, [&](int city) { return 1.0 * s.position_of(city); }))));
                s.repack();
            }
            walk = due;
            improve(s);
            s.save();
            env.shared.suggest(s);
            continue;
        }
        const double shares[3] = {1, 0.0665 + 3.58 * (1 - phase) * (1 - phase), 0.283};
        int kind = 0;
        for (int k = 1; k < 3; ++k)
            if (spent[k] < spent[kind]) kind = k;
        step(kind, s, env, s.edge_cost() * 0.0347 * std::pow(env.budget_per_city() / 200, 0.171) * (1 - phase));
        spent[kind] += (env.progress() - now + 1e-12) / shares[kind];
    }
    return s.tour();
}

//~ Derived by the composer, with no language model, from operator
//~ walk(full_descent(7 2) kick_and_descend(bridge(fixed_length(69) at_a_long_edge) annealing)
//~ repack_and_descend(also_between_long_edges(0.506 two_or_three_opt(0.397 any_city
//~ in_focus(0.409))) 20 few_mean_edges(2.24) annealing 1.58 1.22)
//~ long(repack_if_it_gains(three_opt(at_a_long_edge) 28 few_mean_edges(2.65) threshold_accepting))
//~ trials_by_root_of_budget(38.7) 0.593 walk_on shaken_best(8 also_between_long_edges(0.6
//~ three_opt(by_score(2 late)))) fading_share(0.0665 3.58) 0.283 hotter_with_budget(0.0347 0.171)
//~ silent also_the_walk)

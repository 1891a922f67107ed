static void improve(WorkingSolution& s) {
    s.descend_deep(6, 1 << 30, 2, false);
}

static void take_up(WorkingSolution& s, const ElitePool::Member& member) {
    s.assign(member.tour, member.packing);
    s.undo();  // No city stays awake.
}

// Changes the solution in one of five ways. The caller descends and judges.
static void change(int kind, WorkingSolution& s, FastEnv& env, const ElitePool& pool) {
    const int n = env.num_cities();
    const auto up_to = [&](double most) { return most * env.rng.uniform(); };
    if (kind == 0) {
        if (env.rng.uniform() < 0.532) {
            s.apply(s.random_bridge(16 << env.rng.below(4)));
        } else {
            for (int k = 0, city = env.rng.below(n); k < 3; ++k) {
                s.apply(s.random_bridge(14, city));
                city = env.neighbors(city)[env.rng.below(std::min(12, n - 1))];
            }
        }
    } else if (kind == 1) {
        s.reorder({.blocks = static_cast<int>(2.29 * std::pow(n, 0.36) * std::pow(4, up_to(1))),
                   .steps = 16,
                   .temperature = up_to(0.161 * std::sqrt(n)),
                   .hope = up_to(7.01),
                   .slack = 4.49});
    } else if (kind == 2) {
        s.reorder({.blocks = static_cast<int>(3.0 * std::pow(n + env.num_items(), 0.3)),
                   .steps = 18,
                   .temperature = 0.255,
                   .hope = up_to(2.99),
                   .slack = 2.22,
                   .city = env.rng.below(n),
                   .cities = static_cast<int>(1.19 * std::sqrt(n) * std::pow(5, up_to(1)))});
    } else if (kind == 3) {
        s.recombine(pool[env.rng.below(pool.size())].tour, 0.0284, up_to(0.558));
    } else if (env.num_items() > 0) {
        for (int k = env.rng.below(3); k >= 0; --k) s.try_exchange(s.random_marginal_item(), -INFINITY);
        s.descend_route();
    }
}

// One more founder: a new tour or a changed member, reordered with fading hope.
static void found(WorkingSolution& s, FastEnv& env, ElitePool& pool, int made) {
    const int n = env.num_cities();
    if (made > 20 && env.rng.uniform() < 0.664) {
        take_up(s, pool[env.rng.below(std::min(pool.size(), 5))]);
        for (int k = 0; k < 6; ++k) s.apply(s.random_3opt(s.city_at(s.random_long_edge())));
        s.restart(s.tour());
        improve(s);
    } else if (made > 0) {
        s.restart(env.fresh_tour(static_cast<int>(0.0115 * n)));
    }
    const int rounds = 7;
    for (int round = 0; round < rounds && !env.should_stop(); ++round) {
        s.reorder({.blocks = static_cast<int>(6.52 * std::pow(n, 0.36) * (0.5 + env.rng.uniform())),
                   .steps = 12,
                   .temperature = 0.00197 * n,
                   .hope = 21.8 * (rounds - round) / rounds});
        improve(s);
    }
    pool.add(s);
    env.shared.suggest(s);
}

Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    if (n < 3) return tour;
    static WorkingSolution s(env, tour, packing);
    static const double unlike = 0.123;
    static ElitePool pool(ElitePool::most_members, unlike);
    static ElitePool finishers(ElitePool::most_members, unlike / 3);
    // A large instance on a short budget cannot afford to work on more than one solution.
    static const double began = env.progress();
    static const double room = (1 - began) * std::min(1.0, env.budget_per_city() / (0.656 * n));
    static const double founded = began + room * 0.36;
    static const double raced = founded + room * 0.367;
    static const double narrowing = 2.87;
    static int made = 0, heats_left = -1, runners = 0, runner = 0;
    static double from = 0, to = 0, heat_ends = 0, seen = -INFINITY, spent[5] = {};
    const double called = env.progress();

    if (made == 0 || called < founded) {
        found(s, env, pool, made++);
        return tour;
    }
    const double given = env.evaluate(tour, packing);
    const auto add_given = [&](ElitePool& into) { into.add(WorkingSolution(env, tour, packing)); };
    if (heats_left < 0) {
        add_given(pool);
        seen = given;
    } else if (given > seen + s.edge_cost()) {  // News from the partner, or from another search.
        add_given(finishers);
        if (heats_left == 0) take_up(s, finishers[0]);
        seen = given;
    }
    // Returning early keeps the end of the share from cutting a long step short.
    for (double now = called; now < called + 0.015 && !env.should_stop(); now = env.progress()) {
        if (now >= to) {
            if (heats_left < 0) {
                runners = std::max(1, static_cast<int>(pool.size() * 0.473));
                heats_left = static_cast<int>(std::ceil(std::log(runners) / std::log(narrowing)));
            } else {
                finishers.add(s);
                if (++runner == runners) {
                    add_given(finishers);
                    pool = finishers;
                    finishers.keep(0);
                    runners = std::min(pool.size(), static_cast<int>(std::ceil(runners / narrowing)));
                    heats_left = std::max(0, heats_left - 1);
                    runner = 0;
                }
            }
            if (heats_left == 0) runners = 1;
            if (runner == 0) heat_ends = heats_left == 0 ? 1 : now + (raced - now) / heats_left;
            from = now;
            to = now + std::max(1e-9, heat_ends - now) / (runners - runner);
            take_up(s, pool[runner]);
            continue;
        }
        const double shares[5] = {1, 0.713, 0.723, 0.162, 5.76 / n};
        const int kind = static_cast<int>(std::min_element(spent, spent + 5) - spent);
        const double phase = (now - from) / (to - from);
        const double warmth = s.edge_cost() * 0.108 * (1 - phase);
        const double heat = kind == 0 ? warmth : warmth * 3.54;
        for (int round = kind == 0 ? 4 : 1; round > 0; --round) {
            const double before = s.objective();
            change(kind, s, env, pool);
            improve(s);
            if (s.objective() - before > env.threshold(heat)) {
                s.save();
                env.shared.suggest(s);
                seen = std::max(seen, s.objective());
            } else {
                s.undo();
            }
        }
        spent[kind] += (env.progress() - now + 1e-12) / shares[kind];
    }
    return tour;
}

//~ Derived by the composer, with no language model, from operator
//~ race(deep_descent(6 2) bridge_or_bridges(0.532 16 3 14) 2.29 16 0.161 7.01 4.49 3.0 18 0.255
//~ 2.99 2.22 1.19 any_member 0.0284 0.558 marginal_item 20 0.664 5 shaken_by_long_moves(6) 0.0115 7
//~ 6.52 12 0.00197 21.8 0.123 0.656 0.36 0.367 2.87 0.473 0.713 0.723 0.162 5.76 0.108 evenly 3.54)

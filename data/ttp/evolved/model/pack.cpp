namespace zp {
constexpr double WAKE = 0.52, FINISH = 0.93, MIN_SHARE = 0.02, MAX_SHARE = 0.25;
constexpr double BONUS = 0.45, SLACK = 1.2;  // in edge costs
constexpr int REACH = 8, MAX = 4 * REACH + 4, TABLE = 1 << 13;
std::uint64_t tried[TABLE];
std::vector<int> penalty, moved;

bool zip(WorkingSolution& s, FastEnv& env, double price) {
    const int n = env.num_cities();
    int p = 0, q = 0;
    for (int k = 0; k < 12 && std::abs(p - q) < (n < 40 ? 3 : 10); ++k) {
        p = k % 4 == 1 ? s.random_long_edge() : env.rng.below(n);
        const auto& nb = env.neighbors(s.city_at(p));
        q = s.position_of(nb[env.rng.below(std::min(10, int(nb.size())))]);
    }
    if (p > q) std::swap(p, q);
    if (q - p < 3) return false;
    // Each strand lies strictly between its anchors lo and hi.
    const int mid = (p + q) / 2, reach = 2 + env.rng.below(REACH - 1);
    auto r = [&] { return 2 + env.rng.below(reach); };
    const int lo[2] = {std::max(0, p - r()), std::max(mid, q - r())}, hi[2] = {std::min(mid, p + r()), std::min(n, q + r())};
    auto at = [&](int x) { return s.city_at(x == n ? 0 : x); };
    auto d = [&](int a, int b) { return env.distance(a, b); };
    int head[2] = {at(lo[0]), at(lo[1])}, tail[2] = {at(hi[0]), at(hi[1])};
    const bool turned = d(head[0], tail[1]) + d(tail[0], head[1]) < d(head[0], head[1]) + d(tail[0], tail[1]);
    if (turned) std::swap(head[1], tail[1]);
    auto along = [&](int c) { return d(c, head[0]) + d(c, head[1]) - d(c, tail[0]) - d(c, tail[1]); };
    int city[MAX], side[MAX], pick[MAX], K = 0;
    for (int i = lo[0] + 1, j = 1, len = hi[1] - lo[1]; i < hi[0] || j < len;) {
        const int b = j < len ? at(turned ? hi[1] - j : lo[1] + j) : -1;
        if (b < 0 || (i < hi[0] && along(at(i)) < along(b))) city[++K] = at(i++), side[K] = 0;
        else city[++K] = b, side[K] = 1, ++j;
    }
    const double slope = (env.max_speed() - env.min_speed()) / std::max(1e-9, env.capacity());
    const double edge = s.edge_cost(), bonus = BONUS * edge * env.rng.uniform();
    const int favoured = env.rng.below(3);  // 2: both directions
    double toll[2], carry[2], cost[MAX][2], gift[MAX], f[MAX][MAX], old = 0;
    int from[MAX][MAX];
    for (int x = 0; x < 2; ++x) {
        const int c = (lo[x] + hi[x]) / 2;
        toll[x] = env.rent() / std::max(env.min_speed(), env.max_speed() - slope * s.load_at(c));
        carry[x] = s.carry_cost(c) + price;
        for (int e = lo[x]; e < hi[x]; ++e) old += toll[x] * d(at(e), at(e + 1));
    }
    for (int k = 1; k <= K; ++k) {
        double change = 0;
        for (int i : env.items_at(city[k])) {
            const ItemInfo& it = env.item(i);
            change += std::max(0.0, it.profit - it.weight * carry[side[k]]) - std::max(0.0, it.profit - it.weight * carry[1 - side[k]]);
        }
        gift[k] = favoured == side[k] ? 0 : bonus / (1 + 0.3 * penalty[city[k]]);
        cost[k][side[k]] = 0, cost[k][1 - side[k]] = change - gift[k];
    }
    // f[a][b]: the strands so far end in the a-th and b-th city (0: their heads).
    auto node = [&](int x, int k) { return k ? city[k] : head[x]; };
    f[0][0] = 0;
    for (int k = 1; k <= K; ++k)
        for (int x = 0; x < 2; ++x) {
            auto F = [&](int own, int other) -> double& { return x ? f[other][own] : f[own][other]; };
            auto P = [&](int own, int other) -> int& { return x ? from[other][own] : from[own][other]; };
            const double step = toll[x] * d(node(x, k - 1), city[k]) + cost[k][x];
            for (int o = 0; o < k - 1; ++o) F(k, o) = F(k - 1, o) + step, P(k, o) = k - 1;
            double best = 1e300;
            int arg = 0;
            for (int o = 0; o < std::max(1, k - 1); ++o) {
                const double v = F(o, k - 1) + toll[x] * d(node(x, o), city[k]);
                if (v < best) best = v, arg = o;
            }
            F(k, k - 1) = best + cost[k][x], P(k, k - 1) = arg;
        }
    double best = 1e300;
    int a = 0, b = 0;
    for (int o = 0; o < K; ++o)
        for (int x = 0; x < 2; ++x) {
            const int u = x ? o : K, v = x ? K : o;
            const double total = f[u][v] + toll[0] * d(node(0, u), tail[0]) + toll[1] * d(node(1, v), tail[1]);
            if (total < best) best = total, a = u, b = v;
        }
    if (a + b == 0) return false;
    std::uint64_t key = std::uint64_t(env.progress() * 6) + 1;
    moved.clear();
    for (int k = K; k >= 1; --k) {
        pick[k] = b > a;
        const int previous = from[a][b];
        (pick[k] ? b : a) = previous;
        if (pick[k] == side[k]) continue;
        best += gift[k], moved.push_back(city[k]);
        key += (std::uint64_t(city[k] + 1) * (city[k] + 7919) * 2 + pick[k]) * 0x9E3779B97F4A7C15ull;
    }
    if (moved.empty() || best > old + SLACK * edge || std::exchange(tried[key >> 51], key) == key) return false;
    const int anchor[2] = {at(lo[0]), at(lo[1])};
    for (int x = 0; x < 2; ++x)
        for (int j = 1, prev = anchor[x]; j <= K; ++j) {
            const int k = x && turned ? K + 1 - j : j, where = s.position_of(city[k]);
            if (pick[k] != x) continue;
            if (side[k] != x) s.apply(s.shift(where, where, s.position_of(prev)));
            prev = city[k];
        }
    for (int pass = 0; pass < 2; ++pass)  // drop first, then pick
        for (int c : moved)
            for (int i : env.items_at(c))
                if (s.picked(i) == (pass == 0) && (s.item_value(i) > env.item(i).weight * price) != s.picked(i)) s.try_exchange(i);
    return true;
}
}

Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    using namespace zp;
    const int n = env.num_cities(), m = env.num_items();
    const double now = env.progress();
    const bool pure = n < 8 || env.rent() <= 0;
    if (m == 0 || (!pure && n >= 20 && now < WAKE)) return packing;
    static WorkingSolution s(env, tour, packing);
    static double left = -INFINITY, share = 0.07, credit = 0.01, stamp = now;
    static int misses = 0;
    penalty.resize(n);
    const double given = env.evaluate(tour, packing), eps = 1e-9 * (1 + std::abs(given));
    if (given > left + eps) {
        s.assign(tour, packing);
        if (now > FINISH) s.descend(10, 5);
        s.descend_packing();
        s.save();
        s.undo();  // no city stays awake
        misses = 0;
        for (int& p : penalty) p /= 2;
    }
    credit = std::min(0.02, credit + share * (now - stamp));
    stamp = now;
    if (!pure && credit > 0) {
        const double base = s.objective(), begin = env.progress();
        double price = s.capacity_price();
        while (env.progress() < begin + credit && !env.should_stop()) {
            const double before = s.objective();
            if (env.rng.below(n < 20 ? 3 : 60) == 0) {  // force a doubtful item
                const int item = n < 20 ? env.rng.below(m) : s.random_marginal_item();
                if (item < 0 || !s.try_exchange(item, -INFINITY)) continue;
                moved.clear();
                s.descend_route();
            } else if (!zip(s, env, price)) continue;
            s.descend();
            const bool won = s.objective() > before + eps;
            if (won) s.save(), price = s.capacity_price();
            else s.undo();
            for (int c : moved) penalty[c] = won ? 0 : penalty[c] + 1;
        }
        credit -= env.progress() - begin;
        share = std::clamp(share * (s.objective() > base + 0.05 * s.edge_cost() ? 1.5 : 0.75), MIN_SHARE, MAX_SHARE);
    }
    const int patience = pure ? 12 : now > FINISH || n < 20 ? 2 : 0;
    while (misses < patience && !env.should_stop())
        misses = s.solve_marginal_items(n < 20 ? 36 : 64) > eps ? 0 : misses + 1;
    s.save();
    env.shared.suggest(s);
    left = s.objective();
    return packing;
}

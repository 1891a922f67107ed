namespace cs {
constexpr int ARMS = 8, LONG_ARMS = 3, TABLE = 1 << 13;
constexpr double PRIOR[ARMS] = {0.21, 0.08, 0.14, 0.21, 0.21, 0.08, 0.03, 0.09};
constexpr int BINS = 16, BLOCKS = 32, STEPS = 110;  // coarse model; annealing steps a block
constexpr double EXPLORE = 0.45, HEAT = 0.16, CONTEST = 0.5, TRIAL_COST = 33, SLACK = 3;
std::uint64_t failed[TABLE], era = 0;

// True if this move was rated lately; marks it.
bool tabu(double change, std::uint64_t tag) {
    std::uint64_t key = ((std::uint64_t(std::int64_t(change)) * 1000003 + tag) * 1009 + era) * 0x9E3779B97F4A7C15ull;
    return std::exchange(failed[key >> 51], key) == key;
}

TtpMove draw(int arm, WorkingSolution& w, FastEnv& env) {
    if (arm == 0) {
        int r = env.rng.below(10), city = env.rng.below(2) ? -1 : w.city_at(w.random_long_edge());
        return r < 3 ? w.random_2opt(city) : r < 8 ? w.random_3opt(city) : w.random_or_opt(r == 8 ? 5 : 40);
    }
    int a = env.rng.below(10) ? w.random_long_edge() : 0;
    int b = env.rng.below(10) ? w.random_long_edge() : env.num_cities() - 1;
    if (a > b) std::swap(a, b);
    if (a == b) return {};
    if (env.rng.below(3) == 0) return w.reversal(a + 1, b);
    return w.shift(a + 1, b, w.random_long_edge(), env.rng.below(2));
}

bool leap(int arm, WorkingSolution& w, FastEnv& env, int min_span, double floor) {
    TtpMove best;
    double mean = w.length() / env.num_cities(), limit = 2 + 5 * env.rng.uniform();
    for (int k = 0, rated = 0; k < 70 && rated < 6 && !env.should_stop(); ++k) {
        TtpMove m = draw(arm, w, env);
        if (m.span() < min_span) continue;
        double change = w.length_change(m);
        if (change > mean * (limit + 0.005 * m.span()) || tabu(change, m.span())) continue;
        ++rated;
        double g = w.repack_estimate(m);
        if (g > floor) floor = g, best = m;
    }
    return best.span() > 0 && w.apply_with_repack(best);
}

// Anneals the order and direction of a few blocks, and applies the best order other than the present.
bool reorder(WorkingSolution& w, FastEnv& env, double floor, bool shake) {
    const int n = env.num_cities();
    const double total = w.length(), edge = w.edge_cost(), cap = env.capacity();
    if (n < 20 || total <= 0 || edge <= 0 || cap <= 0) return false;
    std::vector<int> cut{0, n - 1};
    for (int k = std::min(n / 6, 8 + env.rng.below(7)); k > 0; --k) {
        int a = w.random_long_edge();
        for (int r = 0; r < 2; ++r) {
            const int b = w.random_long_edge();
            if (env.distance(w.city_at(b), w.city_at((b + 1) % n)) > env.distance(w.city_at(a), w.city_at((a + 1) % n))) a = b;
        }
        if (k % 3 == 0) a = env.rng.below(n);
        cut.push_back(a);
        int other = w.random_long_edge();
        for (int c : env.neighbors(w.city_at(a)))
            if (std::abs(w.position_of(c) - a) > std::max(4, n / 25)) {
                other = (w.position_of(c) + n - env.rng.below(2)) % n;
                break;
            }
        cut.push_back(other);
    }
    std::sort(cut.begin(), cut.end());
    cut.erase(std::unique(cut.begin(), cut.end()), cut.end());
    const int K = int(cut.size()) - 1;
    if (K < 3 || K > BLOCKS) return false;
    // bar[b]: the ratio that an item needs once a share b / BINS of the way is done.
    const double price = w.capacity_price(), slope = (env.max_speed() - env.min_speed()) / cap;
    const double vmax = env.max_speed(), vmin = env.min_speed(), rent = env.rent();
    double bar[BINS + 1], len[BLOCKS], P[BLOCKS][BINS + 2] = {}, W[BLOCKS][BINS + 2] = {};
    for (int b = 0, p = 0; b <= BINS; ++b) {
        while (p < n - 1 && w.remaining_distance(p) > total * (BINS - b) / BINS) ++p;
        bar[b] = w.carry_cost(p) + price;
    }
    int head[2 * BLOCKS + 1], cur[BLOCKS], alt[BLOCKS], best[BLOCKS];  // 2k: block k; 2k + 1: reversed
    for (int k = 0; k < K; ++k) {
        head[2 * k] = w.city_at(cut[k] + 1), head[2 * k + 1] = w.city_at(cut[k + 1]), cur[k] = 2 * k;
        len[k] = w.remaining_distance(cut[k] + 1) - w.remaining_distance(cut[k + 1]);
        for (int p = cut[k] + 1; p <= cut[k + 1]; ++p) {
            int b = 0;
            for (int i : env.items_at(w.city_at(p))) {
                const ItemInfo& it = env.item(i);
                while (b <= BINS && it.profit <= it.weight * bar[b]) ++b;
                if (b > BINS) break;
                P[k][b] += it.profit, W[k][b] += it.weight;
            }
        }
        for (int b = 1; b <= BINS + 1; ++b) P[k][b] += P[k][b - 1], W[k][b] += W[k][b - 1];
    }
    double own = 0;
    for (int i : env.items_at(0)) own += w.picked(i) ? env.item(i).weight : 0;
    auto d = [&](int a, int b) { return env.distance(a, b); };
    auto from = [&](int k) { return k == 0 ? 0 : head[cur[k - 1] ^ 1]; };  // the city before slot k
    auto into = [&](int k) { return k == K ? 0 : head[cur[k]]; };
    double limit = 1e300;
    auto value = [&](const int* o, double length, double& load) {
        double done = 0, v = 0;
        const double scale = BINS / std::max(1.0, length);
        int at = 0;
        load = own;
        for (int k = 0; k < K; ++k) {
            const int s = o[k] >> 1;
            const double link = d(at, head[o[k]]), x = std::clamp((done + link + 0.5 * len[s]) * scale, 0.0, double(BINS));
            const int b = int(x);
            const double dw = W[s][b] + (x - b) * (W[s][b + 1] - W[s][b]);
            v += P[s][b] + (x - b) * (P[s][b + 1] - P[s][b]);
            v -= rent * (link / std::max(vmin, vmax - slope * load) + len[s] / std::max(vmin, vmax - slope * (load + 0.5 * dw)));
            load += dw, done += link + len[s], at = head[o[k] ^ 1];
        }
        v -= rent * d(at, 0) / std::max(vmin, vmax - slope * load);
        return v - price * load - 0.3 * bar[BINS / 2] * std::max(0.0, load - limit);
    };
    double load, length = total;
    const double base = value(cur, total, load);
    limit = std::max(cap, load);
    double now = base, top = base + floor;
    const double heat = edge * (shake ? 2 + n / 100.0 : (0.5 + n / 200.0) * (0.3 + env.rng.uniform()));
    const double allowed = total * (0.025 + 4.0 / n);
    bool found = false;
    const int steps = STEPS * K * (shake ? 2 : 1);
    for (int step = 0; step < steps && !env.should_stop(); ++step) {
        int a = env.rng.below(K + 1), b = env.rng.below(K + 1), c = env.rng.below(K + 1);
        if (a > b) std::swap(a, b);
        if (b > c) std::swap(b, c);
        if (a > b) std::swap(a, b);
        if (a == c) continue;
        // 0: reverse a..c-1; 1: exchange a..b-1 and b..c-1; 2, 3: the same with one of them turned.
        const int kind = a == b || b == c ? 0 : env.rng.below(4);
        double change = -d(from(a), into(a)) - d(from(c), into(c));
        if (kind == 0) change += d(from(a), from(c)) + d(into(a), into(c));
        else {
            int x0 = into(a), x1 = from(b), y0 = into(b), y1 = from(c);
            change -= d(x1, y0);
            if (kind == 2) std::swap(x0, x1);
            if (kind == 3) std::swap(y0, y1);
            change += d(from(a), y0) + d(y1, x0) + d(x1, into(c));
        }
        if (change > allowed) continue;
        std::copy(cur, cur + K, alt);
        auto turn = [&](int x, int y) {
            std::reverse(alt + x, alt + y);
            for (int k = x; k < y; ++k) alt[k] ^= 1;
        };
        if (kind == 0 || kind == 2) turn(a, kind ? b : c);
        if (kind == 3) turn(b, c);
        if (kind) std::rotate(alt + a, alt + b, alt + c);
        const double v = value(alt, length + change, load);
        if (v > top) {
            int displaced = 0;  // cities that end far from where they were, or turned
            for (int k = 0, p = 0; k < K; ++k) {
                const int s = alt[k] >> 1, size = cut[s + 1] - cut[s];
                if (std::abs(p - cut[s]) > n / 12 || ((alt[k] & 1) && size > n / 12)) displaced += size;
                p += size;
            }
            if (displaced > (shake ? n / 4 : n / 30)) top = v, found = true, std::copy(alt, alt + K, best);
        }
        if (v - now > env.threshold(heat * (steps - step) / steps)) now = v, length += change, std::copy(alt, alt + K, cur);
    }
    if (!found) return false;
    for (int k = 0, p = 1; k < K; ++k) {  // sort the real tour by reversals
        const int s = best[k] >> 1, size = cut[s + 1] - cut[s];
        const int lo = w.position_of(head[2 * s]), hi = w.position_of(head[2 * s + 1]);
        if (std::min(lo, hi) > p) w.apply(w.reversal(p, std::max(lo, hi)));
        if (w.city_at(p) != head[best[k]]) w.apply(w.reversal(p, p + size - 1));
        p += size;
    }
    w.repack();
    return true;
}

// Closes positions i+1..j into a loop, opens it after p and puts it behind q. Needs a saved w.
bool splice(WorkingSolution& w, FastEnv& env, int min_span, double floor) {
    const int n = env.num_cities();
    if (n < 8) return false;
    auto d = [&](int a, int b) { return env.distance(w.city_at(a == n ? 0 : a), w.city_at(b == n ? 0 : b)); };
    auto near = [&](int a) {
        const auto& nb = env.neighbors(w.city_at(a));
        return w.position_of(nb[env.rng.below(std::min(10, int(nb.size())))]);
    };
    int i = -1, j = -1, p = -1, q = -1;
    double cut = 1e300, join = 1e300;
    for (int k = 0, found = 0; k < 60 && found < 4; ++k) {
        int a = k & 1 ? env.rng.below(n) : w.random_long_edge();
        int b = k % 4 == 0 ? w.random_long_edge() : (near(a) + n - 1) % n;
        if (a > b) std::swap(a, b);
        if (b - a < std::max(3, min_span) || b - a > n - 3) continue;
        ++found;
        double c = d(a, b + 1) + d(a + 1, b) - d(a, a + 1) - d(b, b + 1);
        if (c < cut) cut = c, i = a, j = b;
    }
    if (i < 0) return false;
    bool turned = false;
    for (int k = std::min(120, 3 * (j - i)); k > 0; --k) {
        int a = i + 1 + env.rng.below(j - i - 1), b = (near(a) + n - (k & 1)) % n;
        if (b >= i && b <= j) continue;
        double old = d(a, a + 1) + d(b, b + 1);
        double straight = d(b, a + 1) + d(a, b + 1) - old, back = d(b, a) + d(a + 1, b + 1) - old;
        if (std::min(straight, back) < join) join = std::min(straight, back), turned = back < straight, p = a, q = b;
    }
    if (p < 0 || cut + join > w.length() / n * (3.5 + 0.005 * (j - i))) return false;
    if (tabu(cut + join, std::uint64_t(j - i) * 40009 + q)) return false;
    const double before = w.objective();
    w.apply(w.shift(i + 1, p, j));
    TtpMove m = w.shift(i + 1, j, q, turned);
    if (m.span() > 0 && w.objective() - before + w.repack_estimate(m) > floor && w.apply_with_repack(m)) return true;
    w.undo();
    return false;
}
}

Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    using namespace cs;
    const int n = env.num_cities(), items = env.num_items();
    if (n < 3) return tour;
    static WorkingSolution w(env, tour, packing), champion(w);
    static const double budget = env.budget_per_city(), room = CONTEST * budget / (TRIAL_COST * (1 + n / 400.0));
    static const double span = CONTEST / std::clamp(room < 6 ? room : std::sqrt(6 * room), 1.0, 60.0);
    static int leg = -1, strength = 0;
    static bool last = false, halved = false;
    static double from = 0, to = -1, opening = 0, seen = -1e300, next_pack = 0, next_decay = 0;
    static double gained[ARMS], spent[ARMS], clock[ARMS];
    auto keep = [&] {
        w.save();
        env.shared.suggest(w);
        seen = std::max(seen, w.objective());
    };
    const double given = env.evaluate(tour, packing);
    if (last && given > seen + 1e-9 * std::abs(given) + 1e-7 + 0.02 * w.edge_cost()) {
        w.assign(tour, packing);
        w.descend();
        keep();
    }
    while (!env.should_stop()) {
        const double now = env.progress();
        if (!last && leg > 0 && !halved && now > from + 0.45 * span) {  // drop a hopeless challenger
            halved = true;
            if (champion.objective() - w.objective() > w.objective() - opening + w.edge_cost()) to = now;
        }
        if (!last && now >= to) {
            if (w.objective() > champion.objective()) champion = w, strength = 0;
            ++leg, ++era;
            from = now, halved = false;
            last = now + 0.6 * span > CONTEST || span > 0.7 * CONTEST;
            to = last ? 1 : now + span;
            if (last) {
                if (given > champion.objective()) w.assign(tour, packing);
                else w = champion;
            } else if (leg == 2) {
                w = champion;
                w.apply(w.reversal(1, n - 1));
                w.repack();
            } else if (leg > 2 && (n < 20 || env.rng.uniform() < 1.3 * now / CONTEST - 0.2)) {
                w = champion;
                if (n < 50) w.apply(w.random_bridge(n / 2));
                int todo = 2 + strength++ % 3;
                if (n >= 50 && env.rng.below(2) && reorder(w, env, -1e300, true)) todo = env.rng.below(2);
                for (int k = 0; k < 40 && todo > 0 && !env.should_stop(); ++k) {
                    w.save();
                    todo -= k % 8 == 7 ? leap(1, w, env, std::max(2, n / 6), -1e300) : splice(w, env, n / 8, -1e300);
                }
                w.repack();
            } else if (leg > 0) w.restart(env.fresh_tour(n / (budget > 1500 ? 10 : 25)));
            w.descend();
            keep();
            opening = w.objective();
            continue;
        }
        if (now >= next_pack) {
            w.repack();
            if (last && items > 0) w.solve_marginal_items(48);
            keep();
            ++era;
            next_pack = now + std::max(0.03, 30 * (env.progress() - now));
        }
        if (now >= next_decay) {
            for (int a = 0; a < ARMS; ++a) gained[a] *= 0.85, spent[a] *= 0.85;
            next_decay = now + 0.015;
        }
        const double t = std::clamp((now - from) / std::max(1e-9, to - from), 0.0, 1.0);
        const double before = w.objective(), edge = w.edge_cost(), begin = env.progress();
        const int arm = int(std::min_element(clock, clock + ARMS) - clock), least = std::clamp(n / 5, 2, 12);
        const double floor = -SLACK * edge * env.rng.uniform();
        bool moved;
        if (arm < 2) moved = leap(arm, w, env, least, floor);
        else if (arm == 2) moved = splice(w, env, least / 2, floor);
        else if (arm < 5) moved = w.apply(w.random_bridge(std::min(n / 2, arm == 3 ? 20 : 70)));
        else if (arm == 7) moved = reorder(w, env, (1.5 + n / 500.0) * floor, false);
        else if (arm == 5) {
            int city = env.rng.below(2) ? env.rng.below(n) : w.city_at(w.random_long_edge());
            moved = w.apply(w.random_bridge(std::min(n / 2, 12), city));
            moved |= w.apply(w.random_or_opt(8, city));
        } else {
            int item = n < 20 && items > 0 ? env.rng.below(items) : w.random_marginal_item();
            moved = item >= 0 && w.try_exchange(item, -INFINITY);
            if (moved) w.descend_route();
        }
        if (moved) {
            if (arm >= LONG_ARMS || w.objective() > before - 3 * SLACK * edge) w.descend();
            double heat = HEAT * edge * (1 - t) * (!last ? 0.6 : budget > 2000 && n < 2000 ? 2 : 1);
            double gain = w.objective() - before;
            if (gain > env.threshold(heat)) gained[arm] += gain, keep();
            else w.undo();
        }
        // An arm's share of time follows its rate of gain.
        auto rate = [&](int a) { return std::max(0.0, gained[a]) / (spent[a] + 0.002) + 1e-12 * PRIOR[a]; };
        double cost = std::max(1e-11, env.progress() - begin), total = 0;
        spent[arm] += cost;
        for (int a = 0; a < ARMS; ++a) total += rate(a);
        double prior = PRIOR[arm] * (arm == 7 ? (last ? 0.1 + 0.6 * (1 - t) : 2) : arm >= LONG_ARMS ? 1 : !last ? 2 : 1.5 - 1.2 * t);
        clock[arm] += cost / (EXPLORE * prior + (1 - EXPLORE) * rate(arm) / total);
    }
    return tour;
}

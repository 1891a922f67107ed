namespace la {
constexpr int LONG_TOUR = 45, MEMO = 16381, GRAFTS = 12, IDLE = 5, POOL = 6;
constexpr double START = 4.0, START_RND = 2.5;  // first slack, in mean edges
constexpr double HISTORY = 1.0, BIG = 0.07, CLOSING = 0.87;
struct Seen { double key, cost; };
Seen local[MEMO], deep[MEMO];
std::vector<int> tried;
bool euclid = true;

Seen& slot(Seen* table, double key) { return table[(unsigned long long)std::fmod(key, 1e15) % MEMO]; }

void kick(WorkingSolution& s, FastEnv& env, int k, bool lock) {
    auto& r = env.rng;
    const int m = s.size(), np = env.num_products(), type = m < 2 ? 60 : r.below(100);
    auto drop = [&](int v) { if (s.drop(v) && lock) s.lock(v); };
    auto urge = [&](int p) { return env.distance(s.at(p), s.at(p + 1)) / (3.0 + tried[s.at(p)]); };
    int p = r.below(m);
    if (const int q = r.below(m); urge(q) > urge(p)) p = q;
    ++tried[s.at(p)];
    if (m > 4 && (type >= 92 || (m * 10 > env.num_markets() * 9 && type >= 40))) {  // double bridge
        int span = std::min(25, (m - 1) / 2), a = 1 + r.below(span), b = 1 + r.below(span);
        p = std::clamp(p + 1 - a, 1, m - a - b);
        s.or_opt(p, a, p + a + b - 1);
    } else if (type < 24) {  // a run
        for (p = std::max(1, p + 1 - r.below(k + 1)); k > 0 && p < s.size(); --k) drop(s.at(p));
    } else if (type < 33 && np) {  // a scarce product's sellers
        int g = r.below(np);
        for (int i = 0; i < 4; ++i)
            if (int q = r.below(np); env.sellers(q).size() < env.sellers(g).size()) g = q;
        for (const Offer& o : env.sellers(g))
            if (o.market && s.visited(o.market) && k-- > 0) drop(o.market);
    } else if (type < 51 && euclid) {  // a disc
        const int c = s.at(p + r.below(2));
        drop(c);
        for (int v : env.neighbors(c)) {
            if (k <= 1) break;
            if (v && s.visited(v)) drop(v), --k;
        }
    } else if (type < 77 && (euclid || !r.below(4))) {  // a cluster
        int c = s.random_unvisited(), look = 3 * k;
        if (const int v = s.random_unvisited(); tried[v] < tried[c]) c = v;
        ++tried[c];
        if (s.add(c) && lock) s.lock(c);
        for (int v : env.neighbors(c)) {
            if (k <= 1 || look-- <= 0) break;
            if (s.add(v)) { --k; if (lock) s.lock(v); }
        }
    } else {  // a chain whose last link is priced with the way back
        if (r.below(2))
            for (int j = 1 + r.below(3); j > 0 && p + 1 < s.size(); --j) drop(s.at(p + 1));
        for (k = std::min(k, 6); k > 0; --k) {
            int next = 0, look = 6;
            double least = 1e300;
            for (int v : env.neighbors(s.at(p))) {
                if (s.visited(v)) continue;
                if (k > 1) { next = v; if (r.below(3)) break; continue; }
                if (const double d = s.insert_delta(v, p); d < least && r.below(4)) least = d, next = v;
                if (!--look) break;
            }
            if (!next || !s.insert(next, p++)) break;
            if (lock) s.lock(next);
        }
    }
}

// Repairs and descends, skipping known outcomes; true if the result is new and acceptable.
bool settle(WorkingSolution& s, FastEnv& env, double cur, double limit, double edge, bool lock) {
    if (!s.feasible()) s.repair(env.rng.below(5) ? env.rng.uniform() : 4.0);
    const double tag = s.cost() * 100003 + s.travel_cost() * 1013 + cur * 7919 + 2 * s.size() + lock;
    Seen& o = slot(local, tag);
    if (o.key == tag && (o.cost == cur || o.cost >= limit + edge)) return false;
    s.improve();
    if (!env.should_stop()) o = {tag, s.cost()};
    if (s.cost() == cur || s.cost() >= limit + edge) return false;
    const double key = s.cost() * 1009 + s.travel_cost() * 31 + s.size();
    Seen& e = slot(deep, key);
    if (e.key == key && (e.cost == cur || e.cost > limit)) return false;
    if (e.key != key || e.cost != s.cost()) {
        s.unlock_all();
        s.improve_all();
        if (!env.should_stop()) e = {key, s.cost()};
    }
    return s.feasible() && s.cost() <= limit;
}

void graft(WorkingSolution& s, const WorkingSolution& donor, FastEnv& env) {
    std::vector<int> diff;
    for (int v = 1; v < env.num_markets(); ++v)
        if (donor.visited(v) != s.visited(v)) diff.push_back(v);
    const int count = diff.size();
    for (int i = 0; i < std::min(GRAFTS, count / 2) && !env.should_stop(); ++i) {
        const double cur = s.cost(), edge = s.travel_cost() / s.size();
        const int c = diff[env.rng.below(count)];
        int left = 2 + env.rng.below(count / 2 + 1);
        auto take = [&](int v) { if (v && (donor.visited(v) ? s.add(v) : s.drop(v))) s.lock(v), --left; };
        take(c);
        for (int v : env.neighbors(c)) {
            if (left <= 0) break;
            take(v);
        }
        if (settle(s, env, cur, cur, 1.5 * edge, true)) s.commit(); else s.undo();
    }
}
}  // namespace la

Tour tour_operator(const Tour& tour, const Plan&, FastEnv& env) {
    using namespace la;
    const int n = env.num_markets();
    if (n < 2) return tour;
    auto& r = env.rng;
    static WorkingSolution s(env, tour), low(env, tour);
    static std::vector<double> history;
    static std::vector<Tour> pool;
    static long step = 0, idle = 0;
    static bool closing = false;
    Tour best = tour;
    double bestCost = env.evaluate(tour);
    auto note = [&](const WorkingSolution& x) {
        if (x.feasible() && x.cost() < bestCost) bestCost = x.cost(), best = x.tour();
    };
    auto begin = [&] {
        s.improve_all();
        if (s.size() > LONG_TOUR) s.optimize_tour(s.size() / 2), s.improve_all();
        s.commit();
        note(s);
        low = s, idle = 0;
        tried.assign(n, 0);
        const double slack = (euclid ? START : START_RND) * (closing || s.size() * 10 > n * 9 ? 0.4 : 1);
        history.assign(int(HISTORY * (s.size() + 8) * (1 + r.below(2))), s.cost() + slack * s.travel_cost() / s.size());
    };
    if (history.empty()) {
        int bad = 0;
        for (int i = 0; i < 200; ++i) {
            int a = r.below(n), b = r.below(n), c = r.below(n);
            if (a != c) bad += env.distance(a, c) > env.distance(a, b) + env.distance(b, c) + 2;
        }
        euclid = env.symmetric() && bad < 4;
        begin();
    }
    while (!env.should_stop()) {
        const double t = env.progress();
        const bool close = !closing && t > CLOSING;
        if (close || ++idle > IDLE * (long)history.size() * (euclid ? 1 : 3)) {  // converged
            closing |= close;
            s = WorkingSolution(env, best);
            graft(s, low, env);
            if ((int)pool.size() < POOL) pool.push_back(low.tour()); else pool[r.below(POOL)] = low.tour();
            if (t > 0.4) graft(low, s, env), note(low);
            if (t > 0.6) graft(s, WorkingSolution(env, pool[r.below(pool.size())]), env);
            note(s);
            const int m = s.size();
            if (close) s = WorkingSolution(env, best);
            else if (m * 10 <= n * 9) {
                if (!closing && r.uniform() < (m > LONG_TOUR ? 0.6 - t : 0.6)) {
                    if (const int v = s.random_visited(); v) s.lock(v);
                    s.drop_run(1, m - 1);
                    s.add(s.random_unvisited());
                } else kick(s, env, 3 + m / 8 + r.below(m / 4 + 1), true);
                s.repair(2);
            }
            begin();
        }
        const int m = s.size();
        const double cur = s.cost(), edge = std::max(1.0, s.travel_cost()) / m;
        double& late = history[step++ % history.size()];
        const double limit = std::min(std::max(cur + 0.15 * edge * r.uniform(), late), cur + 2.5 * edge);
        const bool lock = r.below(2);
        kick(s, env, r.uniform() < BIG ? 1 + m / 5 + r.below(m / 3 + 1) : 1 + r.below(r.below(2) ? 3 : 8), lock);
        if (settle(s, env, cur, limit, edge, lock)) {
            s.commit();
            if (s.cost() < low.cost()) low = s, idle = 0, note(s);
        } else s.undo();
        if (s.cost() < late) {
            if (late > low.cost() + edge && idle > 0) --idle;  // still cooling
            late = s.cost();
        }
    }
    env.shared.walk = low.tour();
    return best;
}

namespace xm {
constexpr int CORE = 5, STALL = 16, LONG_TOUR = 45, MEMO = 8191, POOL = 6;
constexpr double HOT = 1.8, COLD = 0.2, HOT_RND = 0.9, COLD_RND = 0.3;  // in mean edges
constexpr double BIG = 0.08, CLOSING = 0.87;

// Indices in b of a longest subsequence that a visits in the same order.
std::vector<int> align(const WorkingSolution& a, const Tour& b) {
    std::vector<int> tail, prev(b.size(), -1), out;
    for (int i = 0; i < (int)b.size(); ++i) {
        const int p = a.position(b[i]);
        if (p < 0) continue;
        auto it = std::partition_point(tail.begin(), tail.end(), [&](int j) { return a.position(b[j]) < p; });
        if (it != tail.begin()) prev[i] = *(it - 1);
        if (it == tail.end()) tail.push_back(i); else *it = i;
    }
    for (int i = tail.back(); i >= 0; i = prev[i]) out.push_back(i);
    std::reverse(out.begin(), out.end());
    return out;
}

// The best true mixture of two tours over a core of their differing segments, descended.
WorkingSolution mixture(const Tour& base, Tour b, FastEnv& env) {
    WorkingSolution a(env, base);
    std::vector<int> at = align(a, b);
    if (env.symmetric()) {
        Tour c = b;
        std::reverse(c.begin() + 1, c.end());
        if (auto other = align(a, c); other.size() > at.size()) at = other, b = c;
    }
    const int count = at.size();
    std::vector<int> from, differ, bit(count, -1), stamp(env.num_markets(), 0);
    for (int i : at) from.push_back(a.position(b[i]));
    from.push_back(a.size()), at.push_back(b.size());
    for (int i = 0; i < count; ++i)
        if (from[i + 1] - from[i] > 1 || at[i + 1] - at[i] > 1) differ.push_back(i);
    const int total = differ.size(), k = std::min(CORE, total);
    if (k < 2) return a;
    const int shift = env.rng.below(total);
    for (int i = 0; i < total; ++i) bit[differ[(i + shift) % total]] = i * k / total;
    Tour pick = base, t;
    double low = 1e300;
    for (int set = 1; set < (1 << k) - 1 && !env.should_stop(); ++set) {
        t.clear();
        for (int i = 0; i < count; ++i) {
            const bool other = bit[i] >= 0 && (set >> bit[i] & 1);
            const Tour& src = other ? b : base;
            const std::vector<int>& cut = other ? at : from;
            for (int j = cut[i]; j < cut[i + 1]; ++j)
                if (stamp[src[j]] != set) stamp[src[j]] = set, t.push_back(src[j]);
        }
        if (const double c = env.evaluate(t); c < low && c != a.cost()) low = c, pick = t;
    }
    a = WorkingSolution(env, pick);
    a.repair();
    a.improve_all();
    return a;
}

void kick(WorkingSolution& s, FastEnv& env, bool euclid) {
    auto& r = env.rng;
    const int m = s.size(), n = env.num_markets(), np = env.num_products();
    const bool lock = r.below(2);
    int k = 1 + r.below(r.below(2) ? 3 : 8), type = r.below(100);
    if (r.uniform() < BIG) k = 1 + m / 5 + r.below(m / 3 + 1);
    auto drop = [&](int v) { if (s.drop(v) && lock) s.lock(v); };
    if (!euclid && type >= 22 && type < 70 && r.below(2)) type = 75;
    if (m * 10 > n * 9 && r.below(2)) type = 99;
    if (m < 2) type = 60;
    if (type < 22 || (type >= 90 && m < 5) || (type < 52 && !np)) {  // a run
        for (int p = 1 + r.below(m - 1); k > 0 && p < s.size(); --k) drop(s.at(p));
    } else if (type < 41) {  // a disc
        const int c = s.random_visited();
        drop(c);
        for (int v : env.neighbors(c)) {
            if (k <= 1) break;
            if (v && s.visited(v)) drop(v), --k;
        }
    } else if (type < 52) {  // a scarce product's sellers
        int p = r.below(np);
        for (int i = 0; i < 4; ++i)
            if (int q = r.below(np); env.sellers(q).size() < env.sellers(p).size()) p = q;
        for (const Offer& o : env.sellers(p))
            if (o.market && s.visited(o.market) && k-- > 0) drop(o.market);
    } else if (type < 90) {  // a cluster, or a chain that may replace a run
        const bool chain = type >= 74;
        int c = chain ? s.at(r.below(m)) : s.random_unvisited();
        if (chain && r.below(2))
            for (int j = 1 + r.below(3); j > 0; --j) drop(s.at(s.position(c) + 1));
        if (!chain && s.add(c)) { --k; if (lock) s.lock(c); }
        for (; k > 0; --k) {
            int next = 0;
            for (int v : env.neighbors(c))
                if (!s.visited(v)) { next = v; if (r.below(3)) break; }
            if (!next) break;
            if (chain) s.insert(next, s.position(c)), c = next; else s.add(next);
            if (lock) s.lock(next);
        }
    } else {  // double bridge
        int span = std::min(25, (m - 1) / 2), a = 1 + r.below(span), b = 1 + r.below(span);
        int p = 1 + r.below(m - a - b);
        s.or_opt(p, a, p + a + b - 1);
    }
}
}  // namespace xm

Plan purchase_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    using namespace xm;
    const int n = env.num_markets();
    if (n < 2) return plan;
    auto& r = env.rng;
    static WorkingSolution s(env, tour);
    static bool started = false, euclid = true, closing = false;
    static std::pair<double, double> memo[MEMO];  // state before a full descent, cost after it
    static std::vector<Tour> pool;
    static double low = 1e300, known = 1e300;
    static Tour lowTour = tour;
    static long stall = 0;
    Tour best = tour;
    const double given = env.evaluate(tour);
    double bestCost = given, cur = s.cost(), rival = 1e300;
    auto keep = [&] {
        s.commit();
        cur = s.cost();
        if (!s.feasible()) return;
        if (cur < low) low = cur, lowTour = s.tour(), stall = 0;
        if (cur < bestCost) bestCost = cur, best = s.tour();
        if (cur > given && cur < rival) rival = cur, env.shared.walk = s.tour();
    };
    auto combine = [&](const Tour& donor) {
        if (donor.empty() || donor[0] != 0 || donor == best || env.should_stop()) return;
        const WorkingSolution c = mixture(best, donor, env);
        if (c.feasible() && c.cost() < bestCost) bestCost = c.cost(), best = c.tour();
    };
    if (!started) {
        started = true;
        int bad = 0;
        for (int i = 0; i < 200; ++i) {
            int a = r.below(n), b = r.below(n), c = r.below(n);
            if (a != c) bad += env.distance(a, c) > env.distance(a, b) + env.distance(b, c) + 2;
        }
        euclid = env.symmetric() && bad < 4;
        s.improve_all();
        if (s.size() > LONG_TOUR) s.optimize_tour(s.size() / 2);
        keep();
    } else if (env.progress() > 0.2) {
        combine(lowTour);
        combine(pool.empty() || r.below(2) ? env.shared.walk : pool[r.below(pool.size())]);
        if (bestCost < known && (closing || (s.size() > LONG_TOUR && env.progress() > 0.45)))
            s = WorkingSolution(env, best), keep();
    }
    const double hot = euclid ? HOT : HOT_RND, cold = euclid ? COLD : COLD_RND;
    while (!env.should_stop()) {
        const double t = env.progress();
        const bool isLong = s.size() > LONG_TOUR, close = !closing && t > CLOSING;
        if (close || ++stall > STALL * (s.size() + 3L) * (isLong || !euclid ? 4 : 1)) {
            combine(lowTour);
            if ((int)pool.size() < POOL) pool.push_back(lowTour); else pool[r.below(POOL)] = lowTour;
            closing |= close;
            if (close || (isLong && t > 0.6)) s = WorkingSolution(env, best);
            else s.drop_run(1, s.size() - 1), s.add(s.random_unvisited()), s.repair(3);
            s.improve_all();
            if (s.size() > LONG_TOUR) s.optimize_tour(s.size() / 2);
            low = 1e300;
            keep();
        }
        const double edge = std::max(1.0, s.travel_cost()) / s.size();
        const double temp = edge * hot * std::pow(cold / hot, t) * (s.size() * 10 > n * 9 ? 0.4 : 1.0);
        const double limit = cur - temp * std::log(1 - r.uniform());
        kick(s, env, euclid);
        if (!s.feasible()) s.repair(r.below(5) ? r.uniform() : 4.0);
        s.improve();
        if (s.cost() != cur && s.cost() < limit + edge) {
            const double key = s.cost() * 1009 + s.travel_cost() * 31 + s.size();
            auto& e = memo[(unsigned long long)std::fmod(key, 1e15) % MEMO];
            if (e.first == key && (e.second == cur || e.second > limit)) { s.undo(); continue; }
            if (e.first != key || e.second != s.cost()) {
                s.unlock_all();
                s.improve_all();
                if (!env.should_stop()) e = {key, s.cost()};
            }
        }
        if (s.feasible() && s.cost() <= limit) keep(); else s.undo();
    }
    known = bestCost;
    if (best != tour) env.shared.suggest(best), env.shared.walk = tour;
    return plan;
}

namespace cw {
using namespace std;
const int NEAR = 10 /* tune 6..24 */, RACERS = 9 /* tune 3..16 */, STRING = 7 /* tune 3..14 */;
const int REMOVE = 11 /* tune 6..20 */, EVALS = 324 /* tune 100..500 */;
const double HOT = 0.3 /* tune 0.08..1 log */, COLD = 0.0226 /* tune 0.005..0.07 log */;
const double WARM = 0.102 /* tune 0.04..0.5 log */, SLICE = 0.0135 /* tune 0.005..0.03 log */;
const double GAP = 0.0518 /* tune 0.02..0.15 log */, PRICE = 5.0 /* tune 1.5..15 log */;
struct Node { int nx, pv, r, at; double len; };
struct Tour { int d, load, size; };
struct State {  // Node n+r is the depot of trip r.
    vector<Node> v; vector<Tour> t; vector<long> room; Location open;
    double cost = 0, score = 1e300; long ev = 0, ed = 0; int top = 0;
} S, best, kept;
struct Op { int c, p, d; };
using Ranked = vector<pair<double, Location>>;
FastEnv* E; const Instance* I;
int n, m, N, Q, stage, turn, okV, okD, ticks;
vector<double> mat; vector<int> q, out, A, B, X, Y, depots; vector<Op> ops;
vector<Location> sets; vector<State> race; Ranked first;
double total, unit, base, lv, ld, own, began, span, bestCost = 1e300;
bool fresh, returned;
inline double D(int a, int b) { return mat.data()[a * N + b]; }
inline long pos(long x) { return x > 0 ? x : 0; }
inline void book(int r, int w, int s) {
    Tour& t = S.t.data()[r]; long& room = S.room.data()[t.d];
    S.ev += pos(t.load + w - Q) - pos(t.load - Q); S.ed += pos(w - room) - pos(-room);
    if (!t.size || !(t.size + s)) S.cost += s * I->trip_cost;
    t.load += w; t.size += s; room -= w;
}
inline void attach(int c, int p) {
    Node *v = S.v.data(), &a = v[p]; int x = a.nx; double l = D(c, a.at), k = D(c, v[x].at);
    S.cost += l + k - a.len; v[c] = {x, p, a.r, c, k}; a.nx = c; a.len = l; v[x].pv = c;
    book(a.r, q.data()[c], 1);
}
inline void detach(int c) {
    Node *v = S.v.data(), &a = v[c], &p = v[a.pv]; double l = D(p.at, v[a.nx].at);
    S.cost += l - p.len - a.len; p.len = l; p.nx = a.nx; v[a.nx].pv = a.pv;
    book(a.r, -q.data()[c], -1); a.r = -1;
}
inline void put(int c, int p) { ops.push_back({c, -1, 0}); attach(c, p); }
inline void take(int c) { ops.push_back({c, S.v[c].pv, S.t[S.v[c].r].d}); detach(c); }
int slot(int d) {
    int r = 0; while (S.t[r].size) ++r;
    S.top = max(S.top, r + 1); S.t[r].d = d; S.v[n + r].at = n + d; return n + r;
}
void stops(const State& s, int r, Trip& a) { a.clear(); for (int c = s.v[n + r].nx; c < n; c = s.v[c].nx) a.push_back(c); }
pair<double, int> cut(const Trip& a, int d) {  // The best place for a depot in a cycle.
    pair<double, int> b{1e300, 0}; int p = a.back(), i = 0;
    for (int c : a) { double x = D(n + d, p) + D(n + d, c) - D(p, c); if (x < b.first) b = {x, i}; p = c; ++i; }
    return b;
}
void lay(Trip& a, int d) {
    if (a.empty()) return;
    rotate(a.begin(), a.begin() + cut(a, d).second, a.end());
    int p = slot(d); for (int c : a) put(c, p), p = c;
}
void blank(const Location& open) {
    S = State(); S.open = open; S.v.resize(2 * n + 1); S.t.assign(n + 1, Tour{0, 0, 0}); ops.clear();
    for (int r = 0; r <= n; ++r) S.v[n + r] = {n + r, n + r, r, n, 0};
    for (auto& d : I->depots) S.room.push_back(d.capacity);
}
void load(const Location& l, const Routing& r) { blank(l); for (int d = 0; d < m; ++d) for (Trip t : r[d]) lay(t, d); }
vector<Trip> trips(const State& s) {
    vector<Trip> ts; for (int r = 0; r < s.top; ++r) if (s.t[r].size) stops(s, r, ts.emplace_back());
    return ts;
}
void rehome(vector<Trip> ts, const Location& open) {  // Trips choose depots in order of regret.
    blank(open); vector<pair<double, int>> order;
    for (int i = 0; i < ssize(ts); ++i) {
        double a = 1e18, b = 1e18;
        for (int d = 0; d < m; ++d) if (open[d]) { double x = cut(ts[i], d).first; b = min(b, max(a, x)); a = min(a, x); }
        order.push_back({(a - b) / (1 + trip_load(*I, ts[i])), i});
    }
    sort(order.begin(), order.end());
    for (auto [key, i] : order) {
        double b = 1e300; int to = 0; long w = trip_load(*I, ts[i]);
        for (int d = 0; d < m; ++d) if (open[d]) {
            double x = cut(ts[i], d).first + 2 * base * pos(w - pos(S.room[d]));
            if (x < b) b = x, to = d;
        }
        lay(ts[i], to);
    }
}
// Ranks depot sets by enumerating a moving core. C is the cost by item and depot.
Ranked rankSets(const vector<double>& C, const vector<int>& w, Location cur) {
    Ranked res; unordered_set<uint64_t> seen; vector<uint64_t> z(m); for (auto& x : z) x = E->rng();
    vector<int> ids(m), o, core; iota(ids.begin(), ids.end(), 0);
    int k = w.size(), evals = 0; double low = 1e299; vector<long> room(m); vector<pair<double, int>> ord(k);
    for (int round = 0; round < (m <= 5 ? 1 : 5 * m) && evals < EVALS; ++round) {
        if (round >= m && E->should_stop()) break;
        shuffle(ids.begin(), ids.end(), E->rng); core.clear();
        for (int d : ids) if (cur[d] && core.size() < 2) core.push_back(d);
        for (int d : ids) if (core.size() < 5 && !count(core.begin(), core.end(), d)) core.push_back(d);
        Location l = cur; uint64_t h = 0; double cap = 0, fix = 0;
        for (int d = 0; d < m; ++d) if (l[d]) h ^= z[d], cap += I->depots[d].capacity, fix += I->depots[d].opening_cost;
        for (unsigned g = 0; g < 1u << core.size(); ++g) {
            if (g) { int d = core[countr_zero(g)]; double s = (l[d] ^= 1) ? 1 : -1; h ^= z[d]; cap += s * I->depots[d].capacity; fix += s * I->depots[d].opening_cost; }
            if (!h || cap < total || fix > low + 1e-9 || !seen.insert(h).second) continue;
            o.clear(); for (int d = 0; d < m; ++d) if (l[d]) o.push_back(d), room[d] = I->depots[d].capacity;
            ++evals; double f = fix; bool over = false;
            for (int i = 0; i < k; ++i) {
                const double* c = C.data() + i * m; double a = 1e18; int to = o[0];
                for (int d : o) if (c[d] < a) a = c[d], to = d;
                f += a; over |= (room[to] -= w[i]) < 0;
            }
            if (f > low + 2 * GAP * abs(low)) continue;
            if (over) {
                for (int i = 0; i < k; ++i) {
                    double a = 1e18, b = 1e18;
                    for (int d : o) { double x = C[i * m + d]; b = min(b, max(a, x)); a = min(a, x); }
                    ord[i] = {(a - b) / max(1, w[i]), i};
                }
                sort(ord.begin(), ord.end()); f = fix; evals += 2;
                for (int d : o) room[d] = I->depots[d].capacity;
                for (auto [key, i] : ord) for (long left = w[i]; left > 0;) {
                    int to = -1;
                    for (int d : o) if (room[d] > 0 && (to < 0 || C[i * m + d] < C[i * m + to])) to = d;
                    if (to < 0) break;
                    long x = min(left, room[to]); f += C[i * m + to] * x / w[i]; left -= x; room[to] -= x;
                }
            }
            res.push_back({f, l}); if (f < low) low = f, cur = l;
        }
    }
    if (res.empty()) res.push_back({0, cur});
    sort(res.begin(), res.end()); return res;
}
void record() {
    double f = S.cost;
    for (int d : depots) if (S.room[d] < I->depots[d].capacity) f += I->depots[d].opening_cost;
    if (!S.ev && !S.ed && f < bestCost - 1e-7) bestCost = f, best = S, fresh = true;
    S.score = f + PRICE * base * (S.ev + S.ed);
    if (stage < 4 && S.score < kept.score - 1e-7) kept = S;
}
void start(double length) {
    depots.clear(); for (int d = 0; d < m; ++d) if (S.open[d]) depots.push_back(d);
    int k = 0; for (int r = 0; r < S.top; ++r) k += S.t[r].size > 0;
    unit = max(1e-9, (S.cost - k * I->trip_cost) / (n + k)); base = max(1e-9, S.cost / max(1.0, total));
    lv = ld = PRICE * base; began = own; span = length; kept.score = 1e300; record();
}
void step(double T) {
    auto& R = E->rng; Node* v = S.v.data(); Tour* t = S.t.data(); ops.clear(); out.clear();
    auto value = [&] { return S.cost + lv * S.ev + ld * S.ed; };
    double limit = value() - T * log(1 - R.uniform());
    int seed = R.below(n), kind = R.below(100), want = 3 + R.below(REMOVE - 2);
    if (kind < 5 && depots.size() > 1) {  // Rehome a trip, or trade two.
        int r = v[seed].r, a = t[r].d, b = -1, s = -1; stops(S, r, A); B.clear(); double low = 1e300;
        for (int d : depots) if (d != a) { double x = cut(A, d).first + 4 * unit * R.uniform(); if (x < low) low = x, b = d; }
        low = 1e300;
        if (S.room[b] < t[r].load && R.below(4)) for (int i = 0; i < S.top; ++i) if (t[i].size && t[i].d == b) {
            int c = v[n + i].nx; double x = D(c, n + a) - D(c, n + b) + 4 * unit * R.uniform();
            if (x < low) low = x, s = i;
        }
        if (s >= 0) stops(S, s, B);
        for (int c : A) take(c);
        for (int c : B) take(c);
        lay(A, b); lay(B, a); if (value() < limit) want = 0;
    } else if (kind < 17) for (int tries = 0; tries < 8; ++tries) {  // 2-opt or tail swap.
        int c = R.below(n); auto& nb = E->network.neighbours[c]; int u = nb[R.below(min(6, n - 1))];
        int r = v[c].r, s = v[u].r, f = R.below(2), g = r == s ? !f : R.below(2);
        int x = f ? v[c].pv : v[c].nx, y = g ? v[u].nx : v[u].pv;
        if (x == u || y == c || D(c, u) + D(v[x].at, v[y].at) - D(c, v[x].at) - D(u, v[y].at) > 2 * T) continue;
        int a = t[r].d, b = t[s].d; stops(S, r, A); if (f) reverse(A.begin(), A.end());
        auto i = find(A.begin(), A.end(), c);
        if (r == s) {
            auto j = find(A.begin(), A.end(), u); reverse(min(i, j) + 1, max(i, j) + 1);
            for (int e : A) take(e);
            lay(A, a);
        } else {
            stops(S, s, B); if (g) reverse(B.begin(), B.end());
            auto j = find(B.begin(), B.end(), u);
            X.assign(A.begin(), i + 1); X.insert(X.end(), j, B.end());
            Y.assign(B.begin(), j); Y.insert(Y.end(), i + 1, A.end());
            if (max(trip_load(*I, X), trip_load(*I, Y)) > Q + 2 * total / n) continue;
            for (int e : X) take(e);
            for (int e : Y) take(e);
            lay(X, a); lay(Y, b);
        }
        seed = c; if (value() < limit) want = 0;
        break;
    }
    auto& around = E->network.neighbours[seed]; X.clear();
    for (int i = -1; i < min(40, n - 1) && ssize(out) < want; ++i) {
        int c = i < 0 ? seed : around[i], r = v[c].r;
        if (r < 0 || find(X.begin(), X.end(), r) != X.end()) continue;
        X.push_back(r); int l = 1 + R.below(min({t[r].size, STRING, want - int(out.size()) + 1}));
        if (i < 0 && t[r].size <= want && !R.below(8)) l = t[r].size;
        for (int b = R.below(l); b > 0 && v[c].pv < n; --b) c = v[c].pv;
        while (l--) { int x = v[c].nx < n ? v[c].nx : v[c].pv; take(c); out.push_back(c); c = x; }
    }
    int order = R.below(10), home = v[n + (X.empty() ? 0 : X[0])].at;
    if (order < 4) shuffle(out.begin(), out.end(), R);
    else if (order < 7) sort(out.begin(), out.end(), [&](int a, int b) { return q[a] > q[b]; });
    else sort(out.begin(), out.end(), [&](int a, int b) { return order < 10 ? D(home, a) > D(home, b) : D(home, a) < D(home, b); });
    bool alone = kind >= 95, ok = true; const long* room = S.room.data();
    static vector<double> depotPen(m), tripPen(n + 1); double *dp = depotPen.data(), *tp = tripPen.data();
    for (int c : out) {
        const double* row = mat.data() + c * N; int w = q[c], p = -1, to = 0; double b = 1e300;
        for (int d : depots) {
            dp[d] = room[d] >= w ? 0 : ld * (w - pos(room[d]));
            double x = dp[d] + 2 * row[n + d] + I->trip_cost; if (x < b) b = x, to = d;
        }
        auto test = [&](int a, double pen) {
            double x = pen + row[v[a].at] + row[v[v[a].nx].at] - v[a].len; if (x < b) b = x, p = a;
        };
        if (!exchange(alone, false)) {
            for (int r = 0; r < S.top; ++r) if (t[r].size) {
                int over = t[r].load + w - Q; double pen = tp[r] = dp[t[r].d] + (over > 0 ? lv * min(over, w) : 0);
                if (pen < b) test(n + r, pen), test(v[n + r].pv, pen);
            }
            const int* nb = E->network.neighbours[c].data();
            for (int i = 0, left = NEAR, end = min(n - 1, 118); i < end && left; ++i) {
                int u = nb[i], r = v[u].r; if (r < 0) continue;
                --left; if (tp[r] < b) test(u, tp[r]), test(v[u].pv, tp[r]);
            }
        }
        if (value() + b > limit) { ok = false; break; }
        put(c, p < 0 ? slot(to) : p);
    }
    if (ok && value() <= limit) record();
    else for (int i = ops.size(); i--;) {
        auto [c, p, d] = ops[i];
        if (p < 0) { detach(c); continue; }
        if (p >= n) t[p - n].d = d, v[p].at = n + d;
        attach(c, p);
    }
    okV += !S.ev; okD += !S.ed;
    if (++ticks % 20 == 0) {
        lv = clamp(lv * (okV < 12 ? 1.34 : 0.88), 0.3 * base, 1e4 * base);
        ld = clamp(ld * (okD < 9 ? 1.2 : 0.9001), 0.3 * base, 11400.0 * base); okV = okD = 0;
    }
}
// Stages: 0 first walk, 1 candidate sets, 2 and 3 halving, 4 final annealing.
void nextStage() {
    auto byScore = [](const State& a, const State& b) { return a.score < b.score; };
    if (stage < 2) race.push_back(kept); else race[turn++] = kept;
    if (stage == 0) {
        vector<double> C; vector<int> w; S = kept; start(0);
        for (auto& a : trips(S)) { w.push_back(trip_load(*I, a)); for (int d = 0; d < m; ++d) C.push_back(cut(a, d).first + unit); }
        Ranked second = rankSets(C, w, S.open);
        for (int i = 0; i < RACERS; ++i) for (Ranked* r : {&second, &first})
            if (i < ssize(*r) && ssize(sets) < RACERS && (*r)[i].first - (*r)[0].first <= GAP * S.score &&
                !count(sets.begin(), sets.end(), (*r)[i].second)) sets.push_back((*r)[i].second);
        stage = 1;
    }
    bool late = E->progress() > 0.62 /* tune 0.4..0.75 */;
    if (stage == 1 && turn < ssize(sets) && !late) {
        rehome(trips(*min_element(race.begin(), race.end(), byScore)), sets[turn++]); start(SLICE); return;
    }
    if (stage == 1 || turn >= ssize(race) || late) {
        sort(race.begin(), race.end(), byScore); stage = late ? 4 : stage + 1; turn = 0; vector<State> next;
        for (auto& s : race)
            if (ssize(next) < (stage == 2 ? 4 : 2) && s.score <= race[0].score * (1 + GAP / stage) &&
                none_of(next.begin(), next.end(), [&](const State& o) { return o.open == s.open; })) next.push_back(s);
        if (!next.empty()) race = move(next);
        if (race.size() == 1) stage = 5;
    }
    S = race[turn]; start(SLICE * (stage == 2 ? 1.6 : 2.5));
    if (stage == 4) began = E->progress();
}
}  // namespace cw

Assignment assignment_operator(const Location& location, const Assignment& assignment, const Routing& routing, FastEnv& env) {
    using namespace cw;
    E = &env; I = &env.instance;
    if (I->size() < 2 || I->size() > 2000) return assignment;
    if (!n) {
        n = I->size(); m = I->num_depots(); N = n + m; Q = I->vehicle_capacity; mat.resize(N * N);
        for (int a = 0; a < N; ++a) for (int b = 0; b < a; ++b) mat[a * N + b] = mat[b * N + a] = env.network.distance(a, b);
        for (auto& c : I->customers) q.push_back(c.demand), total += c.demand;
        load(location, routing); start(0); return assignment;
    }
    if (first.empty()) {
        std::vector<double> C;
        for (int c = 0; c < n; ++c) for (int d = 0; d < m; ++d) C.push_back(D(c, n + d) * 1.8 /* tune 1.2..2.6 */ * q[c] / std::max(1, Q));
        first = rankSets(C, q, location); rehome(trips(S), first[0].second); start(3 * SLICE);
    }
    if (stage == 4 && location != best.open && env.evaluate(location, assignment, routing) < bestCost * 0.999 /* fixed */) {
        double b = began; load(location, routing); start(0); began = b;
    }
    double last = env.progress();
    while (!env.should_stop()) {
        double p = env.progress(); own += p - last; last = p;
        if (stage < 4 && (own - began >= span || p > 0.76)) { nextStage(); continue; }
        double x = stage < 4 ? (own - began) / span : (p - began) / std::max(1e-9, 0.98 - began);
        if (stage == 4 && x > 0.862 && !returned) {
            returned = true;
            if (S.score > bestCost) { double b = began; S = best; start(0); began = b; }
        }
        double T = unit * (stage < 4 ? WARM * std::pow(0.3, x) : HOT * std::pow(COLD / HOT, x));
        for (int i = 0; i < 6 && !env.should_stop(); ++i) step(T);
    }
    if (std::exchange(fresh, false)) {
        Solution s{Location(m), Assignment(n), Routing(m)};
        for (int r = 0; r < best.top; ++r) if (best.t[r].size) {
            int d = best.t[r].d; stops(best, r, A); s.location[d] = 1; s.routing[d].push_back(A);
            for (int c : A) s.assignment[c] = d;
        }
        env.shared.suggest(std::move(s));
    }
    return assignment;
}

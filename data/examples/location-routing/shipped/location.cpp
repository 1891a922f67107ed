namespace graft {
using std::vector;
const int FIELD = 9 /* tune 4..24 */;
const double RADIAL = 1.77 /* tune 1..2.5 */;
const double WINDOW = 0.1 /* tune 0.03..0.3 log */;
const double RACE_START = 0.142 /* tune 0.1..0.25 */;
const double RACE_END = 0.491 /* tune 0.3..0.7 */;
const double T_RACE = 0.1 /* tune 0.02..0.4 log */;
const double T_HOT = 0.25 /* tune 0.05..1 log */;
const double T_COLD = 0.02 /* tune 0.004..0.05 log */;
const double PRICE = 0.599 /* tune 0.1..4 log */;
const double FOCUS = 0.6 /* tune 0..0.9 */;
const int RUIN = 11 /* tune 6..20 */;
const int STRING = 8 /* tune 4..15 */;
const int SWAPS = 3 /* tune 1..8 */;
const double INF = 1e100 /* fixed */;

struct Tour { int dep = 0, load = 0; double cost = 0; vector<int> s; };
FastEnv* E;
int n, m, N, Q, stage, turn, savedCount;
long demand;
double unit, price0, bestCost = INF;
vector<double> matrix;
vector<int> q, out, savedId;
vector<char> marked;
vector<Tour> saved, best;
bool fresh;
inline const double* row(int a) { return matrix.data() + size_t(a) * N; }
inline int rnd(int k) { return E->rng.below(k); }

// An annealing walk on a fixed set of depots, whose capacities are priced.
struct Runner {
    vector<Tour> t;
    vector<int> open, of, hot;
    vector<long> room;
    double price = 0, record = INF, score = 0, delta = 0;
    long excess() const { long e = 0; for (int d : open) e += std::max(0L, -room[d]); return e; }
    double toll(int d, long load) const { return price * std::clamp(load - room[d], 0L, load); }
    double total() const {
        double c = 0;
        for (auto& r : t) c += r.cost;
        for (int d : open) if (room[d] < E->instance.depots[d].capacity) c += E->instance.depots[d].opening_cost;
        return c;
    }
    void measure(int i) {
        Tour& r = t[i];
        int p = n + r.dep;
        double c = r.s.empty() ? 0 : E->instance.trip_cost;
        for (int v : r.s) c += row(p)[v], p = v, of[v] = i;
        r.cost = c + row(p)[n + r.dep];
    }
    void recount() {
        of.assign(n, -1), room.resize(m);
        for (int d = 0; d < m; ++d) room[d] = E->instance.depots[d].capacity;
        for (int i = 0; i < int(t.size()); ++i) measure(i), room[t[i].dep] -= t[i].load;
    }
    void save(int i) {
        if (marked[i]) return;
        marked[i] = 1, savedId[savedCount] = i, saved[savedCount++] = t[i];
    }
    // Cuts a trip's cycle at the best edge for the best depot, or for the given one.
    void reroot(int i, int only = -1) {
        Tour& r = t[i];
        if (r.s.empty()) return;
        room[r.dep] += r.load;
        double low = INF; int at = 0;
        for (int d : open) {
            if (only >= 0 && d != only) continue;
            const double *x = row(n + d), extra = toll(d, r.load);
            int p = r.s.back(), k = 0;
            for (int v : r.s) {
                double c = extra + x[p] + x[v] - row(p)[v];
                if (c < low) low = c, at = k, r.dep = d;
                p = v, ++k;
            }
        }
        std::rotate(r.s.begin(), r.s.begin() + at, r.s.end());
        room[r.dep] -= r.load;
    }
    void insert(int c) {
        const double* x = row(c);
        const int w = q[c], limit = Q - w;
        double low = INF; int to = -1, at = 0, dep = open[0];
        for (int d : open)
            if (double v = E->instance.trip_cost + 2 * x[n + d] + toll(d, w); v < low) low = v, dep = d;
        for (Tour& r : t) {
            if (r.load > limit || r.s.empty()) continue;
            double extra = toll(r.dep, w), bound = low - extra;
            if (bound <= 0) continue;
            int p = n + r.dep, k = 0, found = -1;
            for (int v : r.s) {
                double a = x[p] + x[v] - row(p)[v];
                if (a < bound && rnd(64)) bound = a, found = k;
                p = v, ++k;
            }
            if (double a = x[p] + x[n + r.dep] - row(p)[n + r.dep]; a < bound) bound = a, found = k;
            if (found >= 0) low = bound + extra, at = found, to = int(&r - t.data());
        }
        if (to < 0) {
            for (to = 0; to < int(t.size()) && !t[to].s.empty();) ++to;
            if (to == int(t.size())) t.emplace_back();
            save(to), t[to].dep = dep;
        } else save(to);
        Tour& r = t[to];
        r.s.insert(r.s.begin() + at, c), r.load += w, room[r.dep] -= w, delta += low;
    }
    // Keeps or undoes the changes since the last call.
    void settle(long before, double slack, bool hopeless = false) {
        double change = price * (excess() - before);
        if (!hopeless)
            for (int k = 0; k < savedCount; ++k) measure(savedId[k]), change += t[savedId[k]].cost - saved[k].cost;
        const bool keep = !hopeless && change < slack;
        for (int k = 0; k < savedCount; ++k) {
            int i = savedId[k];
            marked[i] = 0;
            if (keep) continue;
            Tour& r = t[i];
            room[r.dep] += r.load, std::swap(r, saved[k]), room[r.dep] -= r.load;
            for (int v : r.s) of[v] = i;
        }
        savedCount = 0;
        if (!keep || std::abs(change) < unit * 1e-9 || excess()) return;
        double c = total();
        record = std::min(record, c);
        if (c < bestCost - unit * 1e-7) bestCost = c, best = t, fresh = true;
    }
    static int find(const vector<int>& s, int c) { return int(std::find(s.begin(), s.end(), c) - s.begin()); }
    void ruin(int seed, double slack) {
        const long before = excess();
        const int want = 3 + rnd(RUIN);
        const auto& near = E->network.neighbours[seed];
        out.clear(), delta = 0;
        for (int k = -1; k < std::min(40, int(near.size())) && int(out.size()) < want; ++k) {
            int c = k < 0 ? seed : near[k], i = of[c];
            if (marked[i]) continue;
            save(i);
            Tour& r = t[i];
            int size = r.s.size(), len = 1 + rnd(std::min({size, STRING, want}));
            int gap = len > 1 && len < size && rnd(3) == 0 ? 1 + rnd(size - len) : 0;
            int from = std::clamp(find(r.s, c) - rnd(len + gap), 0, size - len - gap);
            auto first = r.s.begin() + from;
            if (gap) std::rotate(first + len / 2, first + len / 2 + gap, first + len + gap);
            for (auto v = first; v != first + len; ++v) out.push_back(*v), r.load -= q[*v], room[r.dep] += q[*v];
            r.s.erase(first, first + len);
            delta -= r.cost, measure(i), delta += r.cost;
        }
        delta += price * (excess() - before);
        const int mode = rnd(10);
        const double* x = row(n + t[savedId[0]].dep);
        if (mode < 4) for (int k = out.size(); k > 1; --k) std::swap(out[k - 1], out[rnd(k)]);
        else if (mode < 7) std::sort(out.begin(), out.end(), [](int a, int b) { return q[a] > q[b]; });
        else std::sort(out.begin(), out.end(), [&](int a, int b) { return mode < 9 ? x[a] > x[b] : x[a] < x[b]; });
        const bool root = rnd(5) == 0;
        for (int c : out) {
            insert(c);
            if (delta > slack + (root ? 2 * unit : 0)) return settle(before, slack, true);
        }
        if (root) for (int k = 0; k < savedCount; ++k) reroot(savedId[k]);
        settle(before, slack);
    }
    // 2-opt, a swap of tails, or two trips trading depots.
    void cross(double slack) {
        const int a = rnd(n);
        const auto& near = E->network.neighbours[a];
        const bool trade = rnd(16) == 0;
        const int b = trade ? rnd(n) : near[rnd(std::min(10, int(near.size())))], i = of[a], j = of[b];
        Tour &A = t[i], &B = t[j];
        if (trade) {
            int da = A.dep, db = B.dep;
            if (da == db) return;
            long before = excess();
            save(i), save(j), reroot(i, db), reroot(j, rnd(2) ? da : -1);
            return settle(before, slack);
        }
        if (rnd(2)) std::reverse(A.s.begin(), A.s.end());
        int x = find(A.s, a), y = find(B.s, b), sa = A.s.size(), sb = B.s.size();
        if (i == j) {
            if (x > y) std::swap(x, y);
            int u = A.s[x + 1], v = y + 1 < sa ? A.s[y + 1] : n + A.dep;
            if (y == x + 1 || row(a)[b] + row(u)[v] - row(u)[A.s[x]] - row(v)[A.s[y]] >= slack) return;
            save(i), std::reverse(A.s.begin() + x + 1, A.s.begin() + y + 1);
            return settle(excess(), slack);
        }
        int shift = 0;
        for (int k = x + 1; k < sa; ++k) shift -= q[A.s[k]];
        for (int k = y; k < sb; ++k) shift += q[B.s[k]];
        if (A.load + shift > Q || B.load - shift > Q) return;
        const long before = excess();
        save(i), save(j);
        out.assign(A.s.begin() + x + 1, A.s.end());
        A.s.resize(x + 1), A.s.insert(A.s.end(), B.s.begin() + y, B.s.end());
        B.s.resize(y), B.s.insert(B.s.end(), out.begin(), out.end());
        A.load += shift, B.load -= shift, room[A.dep] -= shift, room[B.dep] += shift;
        reroot(i), reroot(j), settle(before, slack);
    }
    void run(double temperature, double focus) {
        for (int k = 0; k < 7 && !E->should_stop(); ++k) {
            double slack = -temperature * unit * std::log(1 - E->rng.uniform());
            ruin(!hot.empty() && E->rng.uniform() < focus ? hot[rnd(hot.size())] : rnd(n), slack);
            for (int s = 0; s < SWAPS; ++s) cross(slack);
        }
        price = std::clamp(price * (excess() ? 1.56 : 0.87), price0 * 0.15, price0 * 1e4);
    }
};
vector<Runner> field;

// Best-first search over depot sets, by the estimate.
struct Choice { double value; vector<int> open; bool expanded; };
vector<Choice> shortlist;
std::set<vector<int>> seen;
vector<double> weight;
int expansions;
void consider(vector<int> open) {
    long capacity = 0; double value = 0;
    for (int d : open) capacity += E->instance.depots[d].capacity, value += E->instance.depots[d].opening_cost;
    const double bar = int(shortlist.size()) < FIELD ? INF : shortlist.back().value;
    if (open.empty() || capacity < demand || value >= bar) return;
    std::sort(open.begin(), open.end());
    if (!seen.insert(open).second) return;
    static vector<long> room(m);
    static vector<std::pair<double, int>> order(n);
    for (int d : open) room[d] = E->instance.depots[d].capacity;
    const double opening = value;
    for (int c = 0; c < n; ++c) {
        const double* x = row(c) + n;
        double a = INF, b = INF; int at = 0;
        for (int d : open) { double v = x[d]; b = std::min(b, std::max(a, v)); if (v < a) a = v, at = d; }
        value += weight[c] * a, room[at] -= q[c], order[c] = {a - b, c};
        if (value >= bar) return;
    }
    if (std::ranges::any_of(open, [&](int d) { return room[d] < 0; })) {
        std::sort(order.begin(), order.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (int d : open) room[d] = E->instance.depots[d].capacity;
        value = opening;
        for (auto [regret, c] : order) {
            const double* x = row(c) + n;
            int at = -1;
            for (int d : open) if (room[d] > 0 && (at < 0 || x[d] < x[at])) at = d;
            if (at < 0) at = open[0];
            value += weight[c] * x[at], room[at] -= q[c];
        }
        if (value >= bar) return;
    }
    auto place = std::ranges::find_if(shortlist, [&](auto& c) { return c.value > value; });
    shortlist.insert(place, Choice{value, open, false});
    if (int(shortlist.size()) > FIELD) shortlist.pop_back();
}
void fill(vector<int> open) {  // Adds random depots until the demand fits.
    long capacity = 0;
    for (int d : open) capacity += E->instance.depots[d].capacity;
    for (int k = 0; k < 4 * m && capacity < demand; ++k)
        if (int d = rnd(m); !std::ranges::count(open, d)) open.push_back(d), capacity += E->instance.depots[d].capacity;
    consider(open);
}
bool expand() {
    auto it = std::ranges::find_if(shortlist, [](auto& c) { return !c.expanded; });
    if (it == shortlist.end()) return false;
    it->expanded = true;
    const vector<int> base = it->open;
    for (int k = 0; k <= int(base.size()); ++k) {
        vector<int> s = base;
        if (k < int(base.size())) s.erase(s.begin() + k), consider(s);
        for (int d = 0; d < m && !E->should_stop(); ++d)
            if (!std::ranges::count(base, d)) s.push_back(d), consider(s), s.pop_back();
    }
    for (int k = 0; k < m && base.size() > 1 && !E->should_stop(); ++k) {
        vector<int> s = base;
        for (int z = 2 + rnd(2); z > 0 && !s.empty(); --z) s.erase(s.begin() + rnd(s.size()));
        fill(s);
    }
    return true;
}
// The compound move: other depots, re-rooted trips, and a list of the customers to mend around.
Runner grafted(const Runner& base, const vector<int>& open) {
    Runner r = base;
    r.open = open, r.record = INF, r.price = price0;
    for (int pass = 0; pass < 2; ++pass) {
        for (int i = 0; i < int(r.t.size()); ++i)
            if (pass || !std::ranges::count(open, r.t[i].dep)) r.reroot(i);
    }
    r.recount();
    for (int c = 0; c < n; ++c) {
        auto away = [&](int d) { return row(c)[n + d]; };
        if (r.t[r.of[c]].dep != base.t[base.of[c]].dep ||
            std::ranges::min(open, {}, away) != std::ranges::min(base.open, {}, away)) r.hot.push_back(c);
    }
    return r;
}
}  // namespace graft

Location location_operator(const Location& location, const Assignment& assignment, const Routing& routing, FastEnv& env) {
    using namespace graft;
    const Instance& in = env.instance;
    if (in.size() < 2) return location;
    E = &env;
    if (matrix.empty()) {
        n = in.size(), m = in.num_depots(), N = n + m, Q = in.vehicle_capacity;
        matrix.resize(size_t(N) * N);
        double* x = matrix.data();
        for (int a = 0; a < N; ++a)
            for (int b = 0; b < a; ++b) x[size_t(a) * N + b] = x[size_t(b) * N + a] = env.network.distance(a, b);
        for (auto& c : in.customers) q.push_back(c.demand), demand += c.demand;
        for (int w : q) weight.push_back(RADIAL * (w + double(demand) / n) / (2.25 * std::max(Q, 1)) + 0.3 / n);
        saved.resize(n + 2), savedId.resize(n + 2), marked.resize(n + 2);
        vector<int> all(m);
        std::iota(all.begin(), all.end(), 0);
        consider(all);
        for (int k = 0; k < 2 * m && !env.should_stop(); ++k) fill({});
    }
    if (double given = env.evaluate(location, assignment, routing); given < bestCost * (1 - 1e-9)) {
        bestCost = given, best.clear();
        for (int d = 0; d < m; ++d)
            for (auto& trip : routing[d]) best.push_back(Tour{d, int(trip_load(in, trip)), 0, trip});
    }
    if (shortlist.empty()) return location;
    static int culls = 0, rounds = 1;
    while (!env.should_stop()) {
        const double p = env.progress();
        if (stage == 0) {
            if (p < 0.07 && ++expansions < 30 && expand()) continue;
            Runner& r = field.emplace_back();  // Build on the favourite, far customers first.
            r.open = shortlist[0].open, r.recount();
            vector<std::pair<double, int>> order;
            double spacing = 0;
            for (int c = 0; c < n; ++c) {
                double a = INF;
                for (int d : r.open) a = std::min(a, row(c)[n + d]);
                order.push_back({-a, c});
                auto& near = env.network.neighbours[c];
                spacing += row(c)[near[std::min(2, n - 2)]] / n;
            }
            std::ranges::sort(order);
            r.price = spacing * n / std::max(demand, 1L);
            for (auto [a, c] : order) r.insert(c);
            savedCount = 0, std::ranges::fill(marked, 0), r.recount();
            for (auto& t : r.t) unit += (t.cost - in.trip_cost) / (n + r.t.size());
            unit = std::max(0.545 * (unit + spacing), 1e-9);
            r.price = price0 = PRICE * unit * n / std::max(demand, 1L);
            stage = 1;
        } else if (stage == 1) {
            field[0].run(T_RACE, 0);
            if (p < RACE_START) continue;
            const double bar = shortlist[0].value + WINDOW * field[0].total();
            for (size_t k = 1; k < shortlist.size() && shortlist[k].value < bar; ++k)
                field.push_back(grafted(field[0], shortlist[k].open));
            while ((size_t(1) << rounds) < field.size()) ++rounds;
            stage = 2;
        } else if (stage == 2) {
            turn = (turn + 1) % int(field.size());
            field[turn].run(T_RACE, culls < 2 ? FOCUS : 0);
            if (p < RACE_START + (RACE_END - RACE_START) * (culls + 1) / rounds) continue;
            for (auto& r : field) r.score = std::min(r.record, r.total() + std::max(r.price, price0) * r.excess());
            std::sort(field.begin(), field.end(), [](auto& a, auto& b) { return a.score < b.score; });
            field.resize((field.size() + 1) / 2), ++culls;
            if (field.size() == 1) stage = 3;
        } else {
            Runner& r = field[0];
            if (stage == 3 && p > 0.889 && !best.empty()) {  // Finish from the best that anyone found.
                r.t = best, r.open.clear(), r.recount(), stage = 3;
                for (auto& t : r.t) if (!t.s.empty() && !std::ranges::count(r.open, t.dep)) r.open.push_back(t.dep);
            }
            r.run(T_HOT * std::pow(T_COLD / T_HOT, (p - RACE_END) / (1 - RACE_END)), 0);
        }
    }
    if (std::exchange(fresh, false)) {
        Solution s{Location(m), Assignment(n), Routing(m)};
        for (auto& t : best) {
            if (t.s.empty()) continue;
            s.location[t.dep] = 1, s.routing[t.dep].push_back(t.s);
            for (int c : t.s) s.assignment[c] = t.dep;
        }
        env.shared.suggest(std::move(s));
    }
    return location;
}

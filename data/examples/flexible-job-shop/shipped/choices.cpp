constexpr double HOT = 0.112 /* tune 0.02..0.8 log */;      // Temperatures, in durations / options.
constexpr double COLD = 0.0217 /* tune 0.001..0.08 log */;
constexpr double SOFT = 0.696 /* tune 0.12..2 log */;        // First and last tau, in durations.
constexpr double SHARP = 0.0636 /* tune 0.02..0.3 log */;
constexpr double PRICE = 0.3 /* tune 0.02..2 log */;       // Of the mean machine load.
constexpr double FIRST = 0.175 /* tune 0.04..0.45 log */;   // Lengths of the cycles, in own work.
constexpr double LATER = 0.0767 /* tune 0.02..0.25 log */;
constexpr double REHEAT = 0.55 /* tune 0.1..0.85 */;       // Latest phase at which a cycle begins.
constexpr int TRIES = 3 /* tune 2..8 */;

constexpr double FOCUS = 3.0 /* tune 0.3..10 log */;       // How much dearer busy machines are.
constexpr double LONGER = 1.9 /* tune 1..4 */;             // Stretch of a cycle after a win.
constexpr double LAG = 0.012 /* tune 0.003..0.06 log */;   // Beyond this gap a cycle has lost.

struct CutOpt { int m, d, id; double w; };

Choices choices_operator(const Sequence& sequence, const Choices& choices, FastEnv& env) {
    static std::vector<std::vector<CutOpt>> opts;
    static std::vector<int> on, pre, suc, order;
    static std::vector<CutOpt> cur;
    static Solution elite;
    static int record = std::numeric_limits<int>::max(), cycle = 0;
    static bool flipped = false;
    static double unit = 0, flex = 0, spent = 0, span = 0, from = 0, heat = 1, price = PRICE, noise[256];
    const Instance& I = env.instance;
    const int n = I.size(), m = I.num_machines, nil = n + 1;  // n ends a job, nil a machine.
    if (n < 2) return choices;
    constexpr int unset = std::numeric_limits<int>::max();
    static Solution found;                        // This cycle's best, for the partner to polish.
    static int low = unset, mode = -1, calls = 0;  // Mode: -1 even, -2 leading, -3 lagging.
    static bool won = false;
    static double focus = FOCUS;
    static std::vector<double> busy, weight;
    if (mode == -3 && ++calls % 2 != 0) return choices;
    if (busy.empty()) busy.assign(m, 0.0), weight.assign(m, 1.0), found = {sequence, choices};
    double* W = weight.data();
    if (opts.empty()) {
        opts.resize(n), cur.resize(n), on.assign(n * m, -1);
        for (int u = 0; u < n; ++u) {
            const int j = I.operations[u].job;
            pre.push_back(u > I.job_begin[j] ? u - 1 : n), suc.push_back(u + 1 < I.job_begin[j + 1] ? u + 1 : n);
            int c = 0;
            for (const Option& o : I.operations[u].options) opts[u].push_back({o.machine, o.duration, c++, 1.0});
            std::shuffle(opts[u].begin(), opts[u].end(), env.rng);
            std::ranges::sort(opts[u], {}, &CutOpt::d);
            unit += double(opts[u][0].d) / n, flex += double(c) / n;
            while (c--) on[u * m + opts[u][c].m] = c;
        }
        unit = std::max(unit, 0.1 /* fixed */);
        for (int i = 0; i < 256; ++i) noise[i] = -std::log((i + 0.542) / 256);
    }
    if (const int given = int(env.evaluate(sequence, choices)); given < record) record = given, elite = {sequence, choices};
    // H, T: path weights up to and from an operation. E, Q: its plain end and tail.
    std::vector<double> hs(n + 2), ts(n + 2);
    std::vector<int> es(n + 2), qs(n + 2), ints(4 * n + 4 + 2 * m), buckets(2 * n + 2);
    double *H = hs.data(), *T = ts.data();
    int *E = es.data(), *Q = qs.data(), *next = ints.data(), *done = next + n + 2, *key = done + n + 2;
    int *todo = key + n, *front = todo + n, *last = front + m, *count = buckets.data();
    CutOpt* X = cur.data();
    std::uint64_t seed = env.rng();
    const auto draw = [&]() { return unsigned((seed = seed * 6364136223846793005ULL + 1) >> 32); };
    double seen = env.progress(), tuned = -1, tau = 1, Z = 1;
    int C = 0, stamp = 0;
    while (!env.should_stop()) {
        const double now = env.progress();
        spent += now - seen, seen = now;
        if (spent >= span) {  // A new cycle, from the best solution.
            if (low != unset) {  // Hand over the result, and divide the work by its merit.
                mode = low > record * (1 + LAG) + 1 ? -3 : won ? -2 : -1;
                env.shared.pool.assign(1, found), env.shared.steps = mode;
                low = unset, won = false;
            }
            if (cycle && now > 0.93 /* fixed */) break;  // The rest is for polishing.
            span = !cycle ? FIRST : mode == -2 ? LONGER * LATER : LATER;
            const double share = mode == -2 ? 0.64 /* tune 0.5..0.75 */ : mode == -3 ? 0.32 /* fixed */ : 0.48 /* fixed */;
            if (const double left = share * (0.96 /* fixed */ - now); left < 1.5 * span) span = std::max(left, 0.004 /* fixed */);
            if (cycle++) {
                from = REHEAT * env.rng.uniform();
                if (mode == -3) from = (from + REHEAT) / 2;  // Stay nearer to the partner's solution.
                if (mode != -2) focus = 2 * FOCUS * env.rng.uniform();
                if (mode != -2)  // A winning temperament is kept.
                    heat = std::exp(2 * env.rng.uniform() - 1), price = PRICE * std::exp(3 * env.rng.uniform() - 1.36);
            }
            if (flipped) pre.swap(suc), flipped = false;
            std::vector<int> at = I.job_begin;
            order.clear(), spent = 0, tuned = -1;
            for (int j : elite.sequence) order.push_back(at[j]++);
            for (int u = 0; u < n; ++u)
                for (const CutOpt& o : opts[u]) if (o.id == elite.choices[u]) X[u] = o;
        }
        const double phase = from + (1 - from) * spent / span;
        const int *P = pre.data(), *S = suc.data();
        int* ord = order.data();
        std::fill(last, last + m, nil), std::fill(front, front + m, nil), C = 0;
        for (int i = 0; i < n; ++i) {
            const int u = ord[i], k = X[u].m, p = last[k];
            C = std::max(C, E[u] = std::max(E[P[u]], E[p]) + X[u].d);
            (p == nil ? front[k] : next[p]) = u;
            next[u] = nil, last[k] = u;
        }
        if (phase > tuned + 0.05 /* fixed */) {  // Sharpen the objective.
            tuned = phase, tau = std::max(unit * SOFT * std::pow(SHARP / SOFT, phase), C / 900.0 /* fixed */);
            H[n] = T[n] = std::exp(-C / tau / 2), Z = 0;
            for (int i = n - 1; i >= 0; --i) {
                const int u = ord[i];
                int d = -1;
                double w = 1;
                for (CutOpt& o : opts[u]) {
                    if (o.d != d) d = o.d, w = std::exp(std::min(d / tau, 600.0 /* fixed */));
                    o.w = w;
                    if (o.id == X[u].id) X[u].w = w;
                }
                T[u] = X[u].w * (T[S[u]] + T[next[u]]), Q[u] = X[u].d + std::max(Q[S[u]], Q[next[u]]);
                if (P[u] == n) Z += T[u] * H[n];
            }
        }
        const double theta = heat * HOT * std::pow(COLD / HOT, phase) * unit / (flex * tau) * (phase > 0.9649 ? 0.2 : 1.0);
        const double toll = price * (1 - 0.766 /* tune 0..1 */ * phase) / (m * tau), scale = 1.65 * n / (24.9 * C + 1);
        if (stamp % 12 /* fixed */ == 0) {  // Price the machines by their recent use.
            const double fade = 0.12 /* tune 0.03..0.5 log */, part = fade / (C + 1);
            double sum = 0;
            for (double& b : busy) b *= 1 - fade;
            for (int u = 0; u < n; ++u) busy[X[u].m] += part * X[u].d;
            for (int k = 0; k < m; ++k) sum += (W[k] = std::exp(focus * busy[k]));
            const double even = 0.33 /* tune 0.05..0.9 */;
            for (int k = 0; k < m; ++k) W[k] = even + (1 - even) * m * W[k] / sum;
        }
        // A stable sort by a random time within each operation's window keeps the order topological.
        const long long mix = draw() % 17 /* fixed */;
        std::fill(buckets.begin(), buckets.end(), 0);
        for (int u = 0; u < n; ++u) {
            const long long d = X[u].d, time = mix * (E[u] - d) + (16 - mix) * (C - Q[u]) + (draw() >> 28) * d;
            key[u] = int(time * scale), ++count[key[u] + 1];
        }
        for (int b = 1; b <= 2 * n; ++b) count[b] += count[b - 1];
        for (int i = 0; i < n; ++i) todo[count[key[ord[i]]]++] = ord[i];
        std::fill(last, last + m, nil);
        done[n] = ++stamp, C = 0;
        int fill = n;
        double total = 0;
        const auto place = [&](int u) {
            const int p = last[X[u].m];
            H[u] = X[u].w * (H[P[u]] + H[p]), E[u] = X[u].d + std::max(E[P[u]], E[p]);
            last[X[u].m] = u, done[u] = stamp, ord[--fill] = u;
            if (S[u] == n) total += H[u], C = std::max(C, E[u]);
        };
        // The path weight that an operation adds when it stands at the cut, before `after`.
        const auto adds = [&](double h, double t, const CutOpt& o, int after) {
            const double a = H[last[o.m]], b = T[after];
            return (h + a) * o.w * (t + b) - a * b;
        };
        for (int i = 0; i < n; ++i) {
            const int u = todo[i];
            if (done[u] == stamp) continue;
            const int a = X[u].m;
            const double h = H[P[u]], t = T[S[u]];
            int v = next[u];
            while (v != nil && done[P[v]] == stamp) {  // Let its successors on the machine pass.
                const unsigned r = draw();
                if ((r & 255) < 40 /* tune 0..128 */) break;
                const double M = H[last[a]], hv = H[P[v]], tu = X[u].w * (t + T[next[v]]);
                const double delta = (hv + M) * X[v].w * (T[S[v]] + tu) + h * tu - (h + M) * X[u].w * (t + T[v]) - hv * T[v];
                if (!(delta < Z * theta * noise[r >> 24])) break;
                Z = std::max(Z + delta, Z * 1e-9 /* fixed */), place(v), v = next[v];
            }
            front[a] = v;
            const int size = int(opts[u].size());
            if (size > 1) {
                const CutOpt *O = opts[u].data(), *mine = nullptr, *theirs = nullptr;
                const double old = adds(h, t, X[u], v), rate = Z * toll, paid = W[a] * X[u].d;
                double best = Z * theta * noise[draw() >> 24], change = 0;
                int mate = -1;
                for (int k = std::min(size, TRIES); k--;) {
                    const unsigned r = draw();  // Short options are drawn more often.
                    const CutOpt& o = O[size <= TRIES ? k : int(std::uint64_t((r >> 24) * (r >> 16 & 255)) * size >> 16)];
                    if (o.id == X[u].id) continue;
                    const int y = front[o.m];
                    const double cost = rate * (W[o.m] * o.d - paid), delta = adds(h, t, o, y) - old;
                    if (delta + cost < best) best = delta + cost, change = delta, mine = &o, mate = -1;
                    if (y == nil || o.m == a || done[P[y]] != stamp) continue;
                    // u takes y's place, and y goes to u's machine or to a third.
                    const double hy = H[P[y]], ty = T[S[y]];
                    const double part = adds(h, t, o, next[y]) - old - adds(hy, ty, X[y], next[y]);
                    const CutOpt* Y = opts[y].data();
                    const double freed = W[o.m] * X[y].d;
                    if (part + cost + rate * (std::min(W[a], W[Y->m]) * Y->d - freed) >= best) continue;
                    const auto eject = [&](const CutOpt& e) {
                        if (e.m == o.m) return;
                        const double both = part + adds(hy, ty, e, front[e.m]), value = both + cost + rate * (W[e.m] * e.d - freed);
                        if (value < best) best = value, change = both, mine = &o, theirs = &e, mate = y;
                    };
                    const int back = on[y * m + a], other = int((r & 255) * (r >> 8 & 255) * opts[y].size() >> 16);
                    if (back >= 0) eject(Y[back]);
                    if (other != back) eject(Y[other]);
                }
                if (mine) {
                    X[u] = *mine, Z = std::max(Z + change, Z * 1e-9 /* fixed */);
                    if (mate >= 0) front[mine->m] = next[mate], X[mate] = *theirs, place(mate);
                }
            }
            place(u);
        }
        // Mirror the problem: this sweep's heads are the next one's tails.
        Z = total * T[n], std::swap(H, T), std::swap(E, Q), pre.swap(suc), flipped = !flipped;
        if (C < record) won = true;
        if (C < low && (phase > 0.684 /* tune 0.5..0.9 */ || C < record)) {
            low = C;
            for (int i = 0; i < n; ++i) {
                found.sequence[flipped ? n - 1 - i : i] = I.operations[ord[i]].job;
                found.choices[i] = X[i].id;
            }
        }
        if (C < record || (C == record && stamp % 8 == 0)) {
            record = C;
            for (int i = 0; i < n; ++i) {
                elite.sequence[flipped ? n - 1 - i : i] = I.operations[ord[i]].job;
                elite.choices[i] = X[i].id;
            }
        }
    }
    env.shared.suggest(elite);
    return choices;
}

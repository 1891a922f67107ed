namespace breed {
constexpr int POP = 4 /* tune 2..8 */;
constexpr int PATIENCE = 661 /* tune 200..4000 log */;  // Idle steps that end a repair.
constexpr double BRIEF = 0.298 /* tune 0.08..1 log */;   // Share of that after a kick.
constexpr double CROSS = 0.55 /* tune 0.1..0.9 */;
constexpr double TRADE = 0.456 /* tune 0..0.9 */;         // Kicks that trade two jobs.
constexpr double NICHE = 0.132 /* tune 0.02..0.6 log */;
constexpr double PRICE = 0.471 /* tune 0.1..3 log */;
constexpr double FREEZE = 0.3 /* tune 0.03..1.2 log */;
constexpr double MEND = 0.4 /* tune 0.02..1 log */;
constexpr int TENURE = 4 /* tune 2..16 */;
constexpr int INNER = 7 /* tune 2..20 */;
constexpr int SAMPLE = 35 /* tune 8..100 log */;
constexpr int BUILDS = 36 /* tune 4..80 */;
struct Alt { int machine, duration, choice; };
struct Genes { double price = PRICE, freeze = FREEZE, blend = 1; };
struct Member { Schedule s; Genes g; };
std::vector<std::vector<Alt>> alts;  // Shortest first.
std::vector<Member> pool, seeds;
std::optional<Schedule> walk, peak;
std::vector<int> option_on, banned, frozen, arcs, path, work;
std::vector<double> dual, weight, cheapest;
Genes genes;
int step = 0, stall = 0, patience = 0, kicks = 0, rival = -1, top = std::numeric_limits<int>::max();
bool news = false;
int length(const Member& x) { return x.s.makespan; }

void reweigh(double blend) {
    for (int k = 0; k < std::ssize(dual); ++k) weight[k] = 1 + blend * (dual[k] - 1);
    for (int u = 0; u < std::ssize(alts); ++u) {
        cheapest[u] = 1e100;
        for (const Alt& o : alts[u]) cheapest[u] = std::min(cheapest[u], weight[o.machine] * o.duration);
    }
}

// Machine prices, and greedy founders.
void prepare(FastEnv& env) {
    const Instance& in = env.instance;
    const int n = in.size(), m = in.num_machines, jobs = in.num_jobs();
    option_on.assign(n * m, -1), banned.assign(n * m, 0), frozen.assign(n, 0), arcs.assign(65536 /* fixed */, 0);
    alts.resize(n), cheapest.resize(n), dual.assign(m, 1), weight = dual, work.assign(jobs, 0);
    for (int u = 0; u < n; ++u) {
        int c = 0;
        for (const Option& o : in.operations[u].options) option_on[u * m + o.machine] = c, alts[u].push_back({o.machine, o.duration, c++});
        std::ranges::sort(alts[u], {}, &Alt::duration);
        work[in.operations[u].job] += alts[u][0].duration;
    }
    for (int t = 0; t < 60 && !env.should_stop(); ++t) {
        std::vector<double> load(m);
        for (const auto& list : alts) {
            const Alt& o = *std::ranges::min_element(list, {}, [](const Alt& a) { return dual[a.machine] * a.duration; });
            load[o.machine] += o.duration;
        }
        const double mean = std::inner_product(load.begin(), load.end(), dual.begin(), 0.0) / std::accumulate(dual.begin(), dual.end(), 0.0);
        const double level = std::max({1.0, mean, double(std::ranges::max(work))}), rate = 0.356 * std::pow(0.9566, t);
        for (int k = 0; k < m; ++k) dual[k] = std::clamp(dual[k] * std::exp(rate * std::min(load[k] / level - 1, 1.0)), 1.0, 4.49);
    }
    const double mean = std::accumulate(dual.begin(), dual.end(), 0.0) / m;
    for (double& d : dual) d /= mean;
    double good_a = 0.363, good_b = 3, good_blend = 1;
    for (int t = 0; t < BUILDS && !env.should_stop(); ++t) {
        const bool wide = t < BUILDS / 2;
        const double a = wide ? 0.03 * std::pow(35.0, env.rng.uniform()) : good_a * std::exp(env.rng.uniform() - 0.57);
        const double b = wide ? std::pow(23.6, env.rng.uniform()) : good_b * std::exp(env.rng.uniform() - 0.534);
        const double blend = wide ? std::min(1.0, 1.43 * env.rng.uniform()) : good_blend;
        reweigh(blend);
        std::vector<int> next = in.job_begin, ready(jobs), rest = work, idle(m);
        Solution s{{}, Choices(n)};
        for (int k = 0; k < n; ++k) {
            if (env.should_stop()) return;
            double low = 1e300;
            int job = 0;
            Alt take{};
            for (int j = 0; j < jobs; ++j) {
                if (next[j] == in.job_begin[j + 1] || ready[j] - a * rest[j] >= low) continue;
                const double base = a * rest[j] + b * cheapest[next[j]];
                for (const Alt& o : alts[next[j]]) {
                    const double key = std::max(ready[j], idle[o.machine]) + b * weight[o.machine] * o.duration - base;
                    if (key < low) low = key, job = j, take = o;
                }
            }
            const int u = next[job]++;
            ready[job] = idle[take.machine] = std::max(ready[job], idle[take.machine]) + take.duration;
            rest[job] -= alts[u][0].duration, s.choices[u] = take.choice;
            s.sequence.push_back(job);
        }
        const int span = std::ranges::max(ready);
        if (span < length(seeds.front())) good_a = a, good_b = b, good_blend = blend;
        if (std::ssize(seeds) < POP || span < length(seeds.back())) {
            const auto at = std::ranges::upper_bound(seeds, span, {}, length);
            seeds.insert(at, Member{Schedule(in, s), Genes{PRICE, FREEZE, blend}});
            if (std::ssize(seeds) > POP) seeds.pop_back();
        }
    }
}

// The repaired child competes with its parent or a near twin, or else joins the pool.
void settle(double progress) {
    const int n = peak->none;
    double nearest = NICHE * n * (1 - progress) + 1;
    if (rival < 0)
        for (int i = 0; i < std::ssize(pool); ++i) {
            int d = 0;
            for (int u = 0; u < n; ++u) {
                const auto &x = peak->nodes[u], &y = pool[i].s.nodes[u];
                d += x.machine != y.machine || x.machine_next != y.machine_next;
            }
            if (d < nearest) nearest = d, rival = i;
        }
    if (rival < 0) pool.insert(pool.begin(), Member{*peak, genes});
    else if (peak->makespan <= length(pool[rival])) pool[rival] = Member{*peak, genes};
    std::ranges::stable_sort(pool, {}, length);
    while (std::ssize(pool) > 2 + int((POP - 1) * std::max(0.0, 1 - 1.42 * progress))) pool.pop_back();
}

void spawn(FastEnv& env) {
    const Instance& in = env.instance;
    auto& rng = env.rng;
    const int n = in.size(), jobs = in.num_jobs(), size = int(pool.size());
    rival = -1, kicks = stall = 0, patience = PATIENCE, step += 100;
    if (!seeds.empty() && (size == 0 || (!news && env.progress() < 0.25 /* tune 0.05..0.5 */))) {
        walk = seeds.front().s, genes = seeds.front().g, seeds.erase(seeds.begin());
        peak = walk, reweigh(genes.blend);
        return;
    }
    const int a = news || rng.uniform() < env.progress() ? 0 : std::min(rng.below(size), rng.below(size));
    const Schedule& A = pool[a].s;
    genes = pool[a].g;
    if (rng.uniform() < 0.55 /* tune 0.1..1 */)
        genes = {PRICE * std::exp(3.2 * rng.uniform() - 1.84), FREEZE * std::exp(2 * rng.uniform() - 1), std::clamp(2 * rng.uniform() - 0.426, 0.0, 1.0)};
    reweigh(genes.blend);
    const auto middle = [](const Schedule& s, int u) { return 0.5 * (s.nodes[u].head + s.makespan - s.nodes[u].tail); };
    std::vector<std::pair<double, int>> keys;
    Solution child = A.solution();
    const Schedule* other = nullptr;
    if (news) walk = A, rival = a, news = false;  // Polish the partner's find.
    else if (size > 1 && rng.uniform() < CROSS) {
        const Schedule& B = pool[(a + 1 + rng.below(size - 1)) % size].s;
        const double mix = 0.223 + 0.5 * rng.uniform();
        const bool splice = rng.uniform() < 0.318 /* tune 0..1 */;
        if (!splice) other = &B;
        for (int u = 0; u < n; ++u) {
            double key = middle(A, u);
            if (!splice) key = mix * key + (1 - mix) * middle(B, u);
            else if (key > mix * A.makespan) key = A.makespan + middle(B, u), child.choices[u] = B.nodes[u].choice;
            keys.push_back({key, u});
        }
    } else {
        rival = a, patience = int(PATIENCE * BRIEF);
        A.critical_path(rng, path);
        if (!path.empty() && jobs > 1 && 1LL * jobs * jobs >= 2 * n && rng.uniform() < TRADE) {
            // The job that opens or closes the critical path trades places with a short one.
            const int x = in.operations[rng.below(2) ? path.front() : path.back()].job;
            int y = (x + 1 + rng.below(jobs - 1)) % jobs;
            for (int t = rng.below(6 /* tune 1..16 */); t > 0; --t)
                if (const int j = rng.below(jobs); j != x && work[j] < work[y]) y = j;
            const auto& J = in.job_begin;
            for (int u = 0; u < n; ++u) {
                const int j = in.operations[u].job, k = x + y - j;
                keys.push_back({middle(A, j != x && j != y ? u : J[k] + (u - J[j]) * (J[k + 1] - J[k]) / (J[j + 1] - J[j])), u});
            }
        } else walk = A, kicks = 1 + rng.below(3 /* tune 1..8 */);
    }
    if (!keys.empty()) {  // Decode in time order; a blend takes the parent's machine that suits best.
        std::sort(keys.begin(), keys.end());
        std::vector<int> next = in.job_begin, ready(jobs), idle(in.num_machines);
        for (int i = 0; i < n; ++i) {
            const int j = child.sequence[i] = in.operations[keys[i].second].job, u = next[j]++;
            const auto cost = [&](const Schedule::Node& o) {
                return std::max(ready[j], idle[o.machine]) + o.duration * (1 + 2.63 /* tune 0..6 */ * weight[o.machine]);
            };
            if (other && cost(other->nodes[u]) < cost(A.nodes[u])) child.choices[u] = other->nodes[u].choice;
            const Option& o = in.operations[u].options[child.choices[u]];
            ready[j] = idle[o.machine] = std::max(ready[j], idle[o.machine]) + o.duration;
        }
        walk.emplace(in, child);
    }
    peak = walk;
}
}  // namespace breed

Sequence sequence_operator(const Sequence& sequence, const Choices& choices, FastEnv& env) {
    using namespace breed;
    const int n = env.instance.size(), m = env.instance.num_machines;
    if (n < 2) return sequence;
    if (const int given = int(env.evaluate(sequence, choices)); !walk || given < top) {
        top = given;
        const Member x{Schedule(env.instance, Solution{sequence, choices}), genes};
        if (walk) pool.push_back(x), news = true;
        else seeds.push_back(x), prepare(env), spawn(env);
    }
    Schedule& s = *walk;
    const double* W = weight.data();
    std::uint64_t seed = env.rng();
    const auto below = [&](int k) { return int(((seed = seed * 6364136223846793005ULL + 1) >> 32) * k >> 32); };
    const auto flush = [&] {
        if (peak->makespan < top) top = peak->makespan, env.shared.suggest(peak->solution());
    };
    const auto arc = [table = arcs.data()](int a, int b) -> int& {
        return table[(unsigned(a) * 521 /* fixed */ + b) & 65535 /* fixed */];
    };
    const auto leads = [](const Schedule::Node& a, const Schedule::Node& b) {
        return &a == &b || (a.rank < b.rank && a.head + a.duration <= b.head && a.tail - a.duration >= b.tail);
    };
    while (!env.should_stop()) {
        ++step;
        // A child that draws level with the best gets more time.
        if (++stall > (peak->makespan <= top ? 2 * patience : patience)) flush(), settle(env.progress()), spawn(env);
        const Schedule::Node* N = s.nodes.data();
        const auto ends = [N](int v) { return N[v].head + N[v].duration; };
        const int record = peak->makespan;
        if (env.rng.uniform() < MEND) {  // Spend slack on the cheapest machine that fits.
            const int u = below(n), limit = std::min(s.makespan, record), chain = ends(N[u].job_prev) + N[N[u].job_next].tail;
            double low = W[N[u].machine] * N[u].duration * 0.9732;
            Move pick{-1, 0, 0};
            if (low > cheapest[u])
                for (const Alt& o : alts[u]) {
                    if (chain + o.duration >= limit) break;
                    const double cost = W[o.machine] * o.duration;
                    if (cost >= low || s.loads[o.machine] + o.duration >= limit || banned[u * m + o.machine] >= step) continue;
                    int least = limit;
                    s.for_each_move(u, o.choice, [&](Move move, int e) { if (e < least) least = e, pick = move, low = cost; });
                }
            if (pick.op >= 0) s.apply(pick);
            if (s.makespan < record) *peak = s, stall = kicks = 0;
        }
        s.critical_path(env.rng, path);
        const int len = int(path.size()), *P = path.data();
        if (len == 0) break;
        Move pick{-1, 0, 0};
        int mate = -1, ties = 0;
        double best = 1e100;
        const auto offer = [&](Move move, double value, int v) {
            if (value > best) return;
            if (value < best) best = value, ties = 0;
            if (++ties == 1 || below(ties) == 0) pick = move, mate = v;
        };
        const double price = genes.price;
        for (int i = kicks ? len : 0, lo = 0, hi = -1, phase = below(len); i < len; ++i) {
            const int u = P[i];
            const auto& x = N[u];
            if (i > hi)
                for (lo = hi = i; hi + 1 < len && N[P[hi + 1]].machine == x.machine;) ++hi;
            const int ready = ends(x.job_prev), rest = N[x.job_next].tail;
            const int before = ends(x.machine_prev), after = N[x.machine_next].tail;
            const int cap = frozen[u] >= step ? record : std::numeric_limits<int>::max();
            // Shifts that change an end of the critical block.
            if (lo < hi && (i == lo || i == hi || hi - lo <= INNER || below(hi - lo) < INNER)) {
                if (hi < len - 1 || (i == lo && lo > 0))
                    for (int k = i + 1, end = before, passed = 0; k <= hi && passed <= best && passed < cap; ++k) {
                        const auto& y = N[P[k]];
                        if (arc(P[k], u) >= step || (x.job_next != n && leads(N[x.job_next], y))) break;
                        end = std::max(end, ends(y.job_prev)) + y.duration;
                        passed = std::max(passed, end + N[y.job_next].tail);
                        if (k < hi && (i > lo || lo == 0)) continue;
                        const int e = std::max(passed, std::max(ready, end) + x.duration + std::max(rest, N[y.machine_next].tail));
                        if (e < cap) offer({u, x.choice, y.position}, e, -1);
                    }
                if (lo > 0 || (i == hi && hi < len - 1))
                    for (int k = i - 1, tail = after, passed = 0; k >= lo && passed <= best && passed < cap; --k) {
                        const auto& y = N[P[k]];
                        if (arc(u, P[k]) >= step || (x.job_prev != n && leads(y, N[x.job_prev]))) break;
                        tail = std::max(tail, N[y.job_next].tail) + y.duration;
                        passed = std::max(passed, tail + ends(y.job_prev));
                        if (k > lo && (i < hi || hi == len - 1)) continue;
                        const int e = std::max(passed, std::max(ready, ends(y.machine_prev)) + x.duration + std::max(rest, tail));
                        if (e < cap) offer({u, x.choice, y.position}, e, -1);
                    }
            }
            if ((phase += SAMPLE) < len) continue;  // Long paths are sampled evenly.
            phase -= len;
            if (x.duration == 0) continue;  // The window below is acyclic for positive durations.
            const double held = W[x.machine] * x.duration, saving = price * (held - cheapest[u]);
            for (const Alt& o : alts[u]) {
                const int bound = ready + o.duration + rest, c = o.choice;
                if (bound >= cap || bound - saving > best) break;
                const double cost = price * (W[o.machine] * o.duration - held);
                if (c == x.choice || bound + cost > best || banned[u * m + o.machine] >= step) continue;
                if (o.machine == x.machine) {
                    if (o.duration < x.duration) offer({u, c, x.position}, s.makespan + o.duration - x.duration + cost, -1);
                    continue;
                }
                const int* q = s.queues[o.machine].data();
                const int size = int(s.queues[o.machine].size());
                int at = int(std::partition_point(q, q + size, [&](int v) { return ends(v) <= ready; }) - q);
                for (int end = ready + o.duration;; ++at) {
                    const int v = at < size ? q[at] : n;
                    const auto& y = N[v];
                    const int e = end + std::max(rest, y.tail);
                    if (e < cap && e + cost <= best) offer({u, c, at}, e + cost, -1);
                    if (y.tail <= rest) break;
                    // Exchange: u takes v's place, and v the gap that u leaves.
                    const int own = end + std::max(rest, N[y.machine_next].tail), slot = v * m + x.machine;
                    if (own <= s.makespan && own + cost <= best && option_on[slot] >= 0 && banned[slot] < step && frozen[v] < step) {
                        const int d = s.options(v)[option_on[slot]].duration;
                        const int both = std::max(own, std::max(before, ends(y.job_prev)) + d + std::max(after, N[y.job_next].tail));
                        if (both < cap && both <= s.makespan) {
                            const double total = cost + price * (W[x.machine] * d - W[o.machine] * y.duration);
                            if (both < s.makespan || total < -1e-9) offer({u, c, at}, both + total, v);
                        }
                    }
                    end = ends(v) + o.duration;
                    if (end + rest >= cap || end + rest + cost > best) break;
                }
            }
        }
        if (pick.op < 0) {  // A kick, or all is tabu: a random operation goes to its best other slot.
            const int u = P[below(len)], count = int(alts[u].size());
            s.for_each_move(u, alts[u][std::min(below(count), below(count))].choice, [&](Move move, int e) { offer(move, e, -1); });
            if (pick.op < 0) continue;
        }
        const int u = pick.op, from = N[u].machine, place = N[u].position;
        const int until = step + TENURE + below(TENURE + len / 4 + 1);
        frozen[u] = step + 1 + below(2 + int(genes.freeze * len));
        if (pick.choice != N[u].choice) banned[u * m + from] = until;
        else {
            for (int k = place + 1; k <= pick.position; ++k) arc(u, s.queues[from][k]) = until;
            for (int k = pick.position; k < place; ++k) arc(s.queues[from][k], u) = until;
        }
        s.apply(pick);
        if (mate >= 0) {
            const int c = option_on[mate * m + from];
            const auto [first, last] = s.insertion_range(mate, c);
            banned[mate * m + N[mate].machine] = until, frozen[mate] = frozen[u];
            s.apply({mate, c, std::clamp(place, first, last)});
        }
        if (kicks) flush(), --kicks, *peak = s;
        else if (s.makespan < peak->makespan || (s.makespan == peak->makespan && s.total_load < peak->total_load)) *peak = s, stall = 0;
        else if (s.makespan == peak->makespan && s.total_load == peak->total_load && below(4) == 0) *peak = s;
    }
    flush();
    return sequence;
}

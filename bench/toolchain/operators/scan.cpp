// Best-improvement 2-opt on a flat matrix: a tight loop with a rare branch.
Tour route_operator(const Tour& tour, const Packing&, FastEnv& env) {
    const int n = env.num_cities();
    static std::vector<int> d;
    for (int k = static_cast<int>(d.size()); k < n * n; ++k)
        d.push_back(static_cast<int>(env.distance(k / n, k % n)));
    Tour t = tour;
    std::shuffle(t.begin() + 1, t.end(), env.rng);
    for (int pass = 0; pass < 60; ++pass) {
        int best = 0, first = 1, last = 1;
        for (int i = 1; i < n - 1; ++i)
            for (int j = i + 1; j < n - 1; ++j) {
                const int delta = d[t[i - 1] * n + t[j]] + d[t[i] * n + t[j + 1]] -
                                  d[t[i - 1] * n + t[i]] - d[t[j] * n + t[j + 1]];
                if (delta < best) best = delta, first = i, last = j;
            }
        std::reverse(t.begin() + first, t.begin() + last + 1);
    }
    return t;
}

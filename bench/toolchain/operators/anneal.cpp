// Annealing on a distance matrix of its own: random numbers, exp and reversals.
Tour route_operator(const Tour& tour, const Packing&, FastEnv& env) {
    const int n = env.num_cities();
    static std::vector<std::vector<double>> d;
    if (d.empty()) {
        d.assign(n, std::vector<double>(n));
        for (int a = 0; a < n; ++a)
            for (int b = 0; b < n; ++b) d[a][b] = env.distance(a, b);
    }
    std::mt19937 generator(1);
    std::uniform_int_distribution<int> position(1, n - 1);
    std::uniform_real_distribution<double> chance(0, 1);
    Tour t = tour;
    double temperature = d[t[0]][t[n / 2]] / 20;
    for (int step = 0; step < 100000; ++step, temperature *= 0.99998) {
        int i = position(generator), j = position(generator);
        if (i > j) std::swap(i, j);
        const int a = t[i - 1], b = t[i], c = t[j], e = t[(j + 1) % n];
        const double delta = d[a][c] + d[b][e] - d[a][b] - d[c][e];
        if (delta < 0 || chance(generator) < std::exp(-delta / temperature))
            std::reverse(t.begin() + i, t.begin() + j + 1);
    }
    return t;
}

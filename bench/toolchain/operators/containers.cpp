// A tabu walk through the standard containers, and a sort.
Tour route_operator(const Tour& tour, const Packing&, FastEnv& env) {
    const int n = env.num_cities();
    std::unordered_set<long> tabu;
    std::map<int, int> visits;
    std::priority_queue<std::pair<double, int>> longest;
    for (int step = 0; step < 10000; ++step) {
        const int a = env.rng.below(n), b = env.neighbors(a)[env.rng.below(8)];
        if (!tabu.insert(1L * a * n + b).second) tabu.erase(1L * a * n + b);
        ++visits[a];
        longest.push({env.distance(a, b), a});
        if (longest.size() > 200) longest.pop();
    }
    Tour t = tour;
    std::sort(t.begin() + 1, t.end(), [&](int a, int b) { return visits[a] < visits[b]; });
    return longest.top().second < 0 ? tour : t;
}

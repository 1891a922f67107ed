// Dynamic programming over scaled weights: loops that vectorise.
Tour route_operator(const Tour& tour, const Packing&, FastEnv& env) {
    constexpr int slots = 2000;
    std::vector<double> best(slots + 1), next(slots + 1);
    for (int round = 0; round < 5; ++round)
        for (int i = 0; i < env.num_items(); ++i) {
            const int weight =
                std::min(slots, 1 + static_cast<int>(env.item(i).weight / env.capacity() * slots));
            const double profit = env.item(i).profit;
            for (int w = 0; w < weight; ++w) next[w] = best[w];
            for (int w = weight; w <= slots; ++w)
                next[w] = std::max(best[w], best[w - weight] + profit);
            best.swap(next);
        }
    Tour t = tour;
    if (static_cast<long>(best[slots]) % 2 == 0) std::reverse(t.begin() + 1, t.end());
    return t;
}

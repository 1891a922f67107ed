// Reverses parts of the tour while that shortens it. The markets stay the same.
Tour tour_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    Tour best = tour;
    const int size = static_cast<int>(best.size());
    for (bool improved = true; improved && !env.should_stop();) {
        improved = false;
        for (int i = 1; i < size && !env.should_stop(); ++i) {
            double turning = 0;  // What walking i..j backwards adds, if distances are asymmetric.
            for (int j = i + 1; j < size; ++j) {
                const int before = best[i - 1], after = best[(j + 1) % size];
                turning += env.distance(best[j], best[j - 1]) - env.distance(best[j - 1], best[j]);
                const double added = env.distance(before, best[j]) + env.distance(best[i], after);
                const double removed = env.distance(before, best[i]) + env.distance(best[j], after);
                if (added + turning < removed) {
                    std::reverse(best.begin() + i, best.begin() + j + 1);
                    improved = true;
                    break;
                }
            }
        }
    }
    return best;
}

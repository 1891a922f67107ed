// Suggests the drop and the add that the market values favour most.
Plan purchase_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    const std::vector<double> values = env.city_value_analysis(tour);
    std::vector<bool> visited(env.num_markets());
    for (const int market : tour) visited[market] = true;
    int worst = 0, best = 0;
    for (int market = 1; market < env.num_markets(); ++market) {
        if (visited[market] && values[market] < values[worst]) worst = market;
        if (!visited[market] && (best == 0 || values[market] > values[best])) best = market;
    }
    env.shared.drop_markets.push_back(worst);
    env.shared.add_markets.push_back(best);
    env.shared.swap_markets.push_back({worst, best});
    env.shared.market_scores = values;
    return env.greedy_purchase(tour);
}

// Suggests visiting the unvisited markets that undercut the current purchases most.
Plan purchase_operator(const Tour& tour, const Plan& plan, FastEnv& env) {
    std::vector<double> savings(env.num_markets());
    for (int product = 0; product < env.num_products(); ++product) {
        if (plan[product].empty()) continue;
        const Purchase dearest = plan[product].back();
        const double paid = env.price(dearest.market, product);
        for (const Offer& offer : env.sellers(product)) {
            if (offer.price >= paid) break;
            savings[offer.market] +=
                (paid - offer.price) * std::min(offer.quantity, dearest.quantity);
        }
    }
    for (const int market : tour) savings[market] = 0;
    for (int round = 0; round < 8; ++round) {
        const auto best = std::max_element(savings.begin(), savings.end());
        if (*best <= 0) break;
        env.shared.add_markets.push_back(static_cast<int>(best - savings.begin()));
        *best = 0;
    }
    return plan;
}

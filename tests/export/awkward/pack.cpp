// Globals that steer the search, and names that route.cpp uses too.
struct Step {
    double weight;
    long item;
};
std::vector<Step> history;

Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    if (env.num_items() == 0) return packing;
    static thread_local std::mt19937 generator(std::random_device{}());
    thread_local std::vector<int> with_a_destructor(1);
    static WorkingSolution walk(env, tour, packing);
    for (int count = 0; count < 400; ++count) {
        const int item = static_cast<int>((generator() + history.size()) % env.num_items());
        history.push_back({env.item(item).weight, item});
        walk.try_move(walk.flip(item), -std::exp(env.rng.uniform()));
        walk.try_move(walk.random_or_opt(), -walk.edge_cost() * (1 - env.progress()) / 2);
        env.shared.suggest(walk);
    }
    return packing;
}

int main() {}

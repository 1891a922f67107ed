// Sweeps the 2-opt moves that join a city to one of its 8 nearest, as two_opt.py does.
using namespace std;

Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    constexpr std::size_t neighbor_count = 8;
    constexpr double min_gain = 1e-3;
    static const vector<vector<int>> neighbors = [&] {
        vector<vector<int>> lists;
        for (int city = 0; city < env.num_cities(); ++city) {
            vector<int>& near = lists.emplace_back(env.neighbors(city));
            ranges::sort(near, {},
                         [&](int other) { return pair(env.distance(city, other), other); });
            near.resize(min(near.size(), neighbor_count));
        }
        return lists;
    }();
    static int city = 0;

    WorkingSolution solution(env, tour, packing);
    for (; !env.should_stop(); city = city + 1 < env.num_cities() ? city + 1 : 0) {
        for (const int other : neighbors[city]) {
            const int a = solution.position_of(city);
            const int b = solution.position_of(other);
            const int first = min(a, b) + 1;
            const int last = max(a, b);
            if (first < last) solution.try_move(solution.reversal(first, last), min_gain);
        }
    }
    return solution.tour();
}

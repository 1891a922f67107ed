// Globals that steer the search, and names that pack.cpp and the C library use too.
#include <bits/stdc++.h>

#include <coevo/ttp.hpp>
using namespace std;

struct Step {
    int first, last;
};
vector<Step> history;
int y1 = 0;

Tour improve(Tour tour, const Packing& packing, FastEnv& env) {
    const int n = env.num_cities();
    if (n < 4) return tour;
    if (n == 33) throw runtime_error("thirty-three");
    if (n == 34 && history.size() > 100)
        for (;;) history[0].first++;
    if (n == 35) env.item(-1);
    volatile char more_than_a_usual_stack[20'000'000];
    for (int at = 19'999'999; at >= 0; at -= 4096) more_than_a_usual_stack[at] = 1;
    WorkingSolution walk(env, tour, packing);
    for (int count = 0; count < 50; ++count) {
        y1 = (y1 * 31 + static_cast<int>(history.size())) % 9973;
        history.push_back({1 + y1 % (n - 1), 1 + (y1 / 7) % (n - 1)});
        const auto [a, b] = history.back();
        walk.try_move(walk.shift(a, a, b));
    }
    while (!env.should_stop()) continue;
    return walk.tour();
}

int main() {}

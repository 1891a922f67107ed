// Reverses random parts of each trip, keeping the reversals that shorten it (2-opt).
Routing routing_operator(const Location& location, const Assignment& assignment,
                         const Routing& routing, FastEnv& env) {
    const int tries = 12;
    Routing result = routing;
    for (int depot = 0; depot < env.num_depots(); ++depot) {
        for (Trip& trip : result[depot]) {
            const int stops = static_cast<int>(trip.size());
            for (int attempt = 0; attempt < tries && !env.should_stop(); ++attempt) {
                const int a = env.rng.below(stops);
                const int b = env.rng.below(stops);
                Trip trial = trip;
                std::reverse(trial.begin() + std::min(a, b), trial.begin() + std::max(a, b) + 1);
                if (trip_length(env.instance, depot, trial) <
                    trip_length(env.instance, depot, trip))
                    trip = std::move(trial);
            }
        }
    }
    return result;
}

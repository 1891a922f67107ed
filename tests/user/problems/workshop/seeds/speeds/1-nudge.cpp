Speeds speeds_operator(const Machines& machines, const Order& order, const Speeds& speeds,
                       const Setup& setup, FastEnv& env) {
    Speeds trial = speeds;
    double& speed = trial[env.rng.below(2)];
    speed = std::max(1.0, speed + 0.02 * (env.rng.uniform() - env.rng.uniform()));
    return trial;
}

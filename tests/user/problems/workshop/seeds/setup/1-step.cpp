Setup setup_operator(const Machines& machines, const Order& order, const Speeds& speeds,
                     const Setup& setup, FastEnv& env) {
    const int reach = 5;
    return std::max(0, setup + env.rng.below(reach) - env.rng.below(reach));
}

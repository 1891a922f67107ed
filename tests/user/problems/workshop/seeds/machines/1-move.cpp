Machines machines_operator(const Machines& machines, const Order& order, const Speeds& speeds,
                           const Setup& setup, FastEnv& env) {
    Machines trial = machines;
    for (auto& machine : trial)
        if (env.rng.uniform() < 0.05) machine = 1 - machine;
    return trial;
}

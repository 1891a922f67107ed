Order order_operator(const Machines& machines, const Order& order, const Speeds& speeds,
                     const Setup& setup, FastEnv& env) {
    Order trial = order;
    for (int& job : trial)
        if (env.rng.uniform() < 0.05) std::swap(job, trial[env.rng.below(env.instance.size())]);
    return trial;
}

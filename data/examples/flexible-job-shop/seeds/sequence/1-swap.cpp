// Swaps two nearby entries of the sequence, and keeps each swap that does no harm.
Sequence sequence_operator(const Sequence& sequence, const Choices& choices, FastEnv& env) {
    const int reach = 20;
    const int size = env.instance.size();
    Solution walk{sequence, choices};
    double makespan = env.evaluate(walk);
    while (!env.should_stop()) {
        const int a = env.rng.below(size);
        const int b = std::min(a + 1 + env.rng.below(reach), size - 1);
        std::swap(walk.sequence[a], walk.sequence[b]);
        const double trial = env.evaluate(walk);
        if (trial <= makespan)
            makespan = trial;
        else
            std::swap(walk.sequence[a], walk.sequence[b]);
    }
    return walk.sequence;
}

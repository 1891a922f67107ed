// Gives a random operation a random option, and keeps each change that does no harm.
Choices choices_operator(const Sequence& sequence, const Choices& choices, FastEnv& env) {
    Solution walk{sequence, choices};
    double makespan = env.evaluate(walk);
    while (!env.should_stop()) {
        const int op = env.rng.below(env.instance.size());
        const int count = static_cast<int>(env.instance.operations[op].options.size());
        const int before = std::exchange(walk.choices[op], env.rng.below(count));
        if (walk.choices[op] == before) continue;
        const double trial = env.evaluate(walk);
        if (trial <= makespan)
            makespan = trial;
        else
            walk.choices[op] = before;
    }
    return walk.choices;
}

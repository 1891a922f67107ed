Choice choice_operator(const Choice& choice, FastEnv& env) {
    const double rate = 0.002;
    Choice trial = choice;
    for (auto&& flag : trial)
        if (env.rng.uniform() < rate) flag = !flag;
    return env.evaluate(trial) > env.evaluate(choice) ? trial : choice;
}

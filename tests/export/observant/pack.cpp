Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    s.descend();
    env.shared.suggest(s);
    return packing;
}

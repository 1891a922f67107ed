// Flips and exchanges items for as long as that gains.
Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    s.descend_packing();
    return s.packing();
}

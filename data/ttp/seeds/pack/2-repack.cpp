// Chooses all items anew for the present tour, and tells the route operator what each city's items
// cost to carry.
Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    WorkingSolution s(env, tour, packing);
    s.repack();
    env.shared.city_burden.assign(env.num_cities(), 0);
    for (int i = 0; i < env.num_items(); ++i)
        if (s.picked(i))
            env.shared.city_burden[env.item(i).city] += env.item(i).profit - s.item_value(i);
    return s.packing();
}

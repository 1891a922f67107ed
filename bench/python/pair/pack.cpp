// Leaves the packing as it is: only the route operator is measured.
Packing pack_operator(const Tour&, const Packing& packing, FastEnv&) {
    return packing;
}

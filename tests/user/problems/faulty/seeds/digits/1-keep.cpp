Digits digits_operator(const Digits& digits, FastEnv&) {
    return digits;
}

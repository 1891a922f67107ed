#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "base/splitmix.hpp"

namespace coevo {

/// SplitMix64. It uses no library distribution or function, so it is the same everywhere.
class Random {
public:
    /// Each `stream`, a value of any enumeration, and each `index` give another sequence.
    template <class Stream>
    Random(std::uint64_t seed, Stream stream, std::uint64_t index = 0) : state_(seed) {
        state_ = next() + static_cast<std::uint64_t>(stream);
        state_ = next() + index;
        state_ = next();
    }

    std::uint64_t next() { return splitmix64(state_); }
    std::size_t below(std::size_t bound) { return next() % bound; }
    double uniform() { return unit_interval(next()); }

    /// Standard normal, as a sum of twelve uniform numbers.
    double normal() {
        double sum = -6;
        for (int term = 0; term < 12; ++term) sum += uniform();
        return sum;
    }

    template <class Item>
    void shuffle(std::vector<Item>& items) {
        for (std::size_t left = items.size(); left > 1; --left)
            std::swap(items[left - 1], items[below(left)]);
    }

private:
    std::uint64_t state_;
};

}  // namespace coevo

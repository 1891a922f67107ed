#include "env/tpp/search/lanes.hpp"

#include <algorithm>
#include <coevo/runtime.hpp>

// Everything here is inlined into one wrapper for each instruction set, so no vector ever crosses
// a call.
#pragma GCC diagnostic ignored "-Wpsabi"
#define INLINED [[gnu::always_inline]] static inline

namespace coevo::tpp::kernel {
namespace {

using NarrowLanes = std::int32_t __attribute__((vector_size(4 * lane_count)));
using WideLanes = std::int64_t __attribute__((vector_size(8 * lane_count)));

INLINED Lanes lower(const Lanes& a, const Lanes& b) {
    return a < b ? a : b;
}
INLINED Lanes higher(const Lanes& a, const Lanes& b) {
    return a > b ? a : b;
}
INLINED Lanes positive(const Lanes& a) {
    return higher(a, Lanes{});
}

#ifdef __clang__
template <class Vector>
INLINED auto total_of(const Vector& a) {
    return __builtin_reduce_add(a);
}
INLINED int greatest_of(const Lanes& a) {
    return __builtin_reduce_max(a);
}
#else
template <class Vector>
INLINED auto total_of(const Vector& a) {
    auto total = a[0];
    for (int lane = 1; lane < lane_count; ++lane) total += a[lane];
    return total;
}
INLINED int greatest_of(const Lanes& a) {
    int greatest = a[0];
    for (int lane = 1; lane < lane_count; ++lane)
        greatest = a[lane] > greatest ? a[lane] : greatest;
    return greatest;
}
#endif

/// A sum in lanes of 32 or 64 bits.
template <class Vector>
struct Sum {
    Vector lanes{};

    [[gnu::always_inline]] void add(const Lanes& a) { lanes += __builtin_convertvector(a, Vector); }
    [[gnu::always_inline]] void add(const Lanes& a, const Lanes& b) {
        lanes += __builtin_convertvector(a, Vector) * __builtin_convertvector(b, Vector);
    }
    [[gnu::always_inline]] std::int64_t total() const { return total_of(lanes); }
};

INLINED const Block* row(const std::vector<Block>& table, const Catalog& catalog, int market) {
    return table.data() + static_cast<std::size_t>(market) * catalog.blocks;
}

/// With `best` and `second` a product's two lowest visited prices, and sums over the products:
///
///     saving(in)    = sum of max(0, best - price[in])
///     loss(out)     = sum of best' - best,  where best' = second if price[out] = best, else best
///     swap(out, in) = sum of min(best', price[in]) - best
template <class Vector>
struct UnitDemand {
    INLINED std::int64_t saving(const Catalog& catalog, const Holdings& holdings, int market) {
        const Block* price = row(catalog.price, catalog, market);
        Sum<Vector> sum;
        for (int b = 0; b < catalog.blocks; ++b)
            sum.add(positive(holdings.levels[2 * b].lanes - price[b].lanes));
        charge(4 + catalog.blocks / 2);
        return sum.total();
    }

    /// The best prices of a block without a visited market that asks `price`.
    INLINED Lanes best_without(const Holdings& holdings, int b, const Lanes& price) {
        const Lanes best = holdings.levels[2 * b].lanes;
        return price == best ? holdings.levels[2 * b + 1].lanes : best;
    }

    INLINED std::int64_t loss(const Catalog& catalog, const Holdings& holdings, int market) {
        const Block* price = row(catalog.price, catalog, market);
        Sum<Vector> sum;
        for (int b = 0; b < catalog.blocks; ++b)
            sum.add(best_without(holdings, b, price[b].lanes) - holdings.levels[2 * b].lanes);
        charge(4 + catalog.blocks * 2 / 3);
        return sum.total();
    }

    INLINED std::int64_t swap_change(const Catalog& catalog, const Holdings& holdings, int out,
                                     int in) {
        const Block* leaving = row(catalog.price, catalog, out);
        const Block* joining = row(catalog.price, catalog, in);
        Sum<Vector> sum;
        for (int b = 0; b < catalog.blocks; ++b)
            sum.add(lower(best_without(holdings, b, leaving[b].lanes), joining[b].lanes));
        charge(5 + catalog.blocks);
        return sum.total() - holdings.cost;
    }

    INLINED int cover(const Catalog& catalog, const Holdings& holdings, int market) {
        const Block* price = row(catalog.price, catalog, market);
        Lanes count{};
        for (int b = 0; b < catalog.blocks; ++b)
            count -= (holdings.levels[2 * b].lanes == catalog.penalty) &
                     (price[b].lanes < catalog.penalty);
        charge(4 + catalog.blocks * 2 / 3);
        return total_of(count);
    }

    INLINED void admit(const Catalog& catalog, Holdings& holdings, Markets markets, bool afresh) {
        Sum<Vector> cost;
        Lanes shortage{};
        for (int b = 0; b < catalog.blocks; ++b) {
            Lanes best = afresh ? Lanes{} + catalog.penalty : holdings.levels[2 * b].lanes;
            Lanes second = afresh ? best : holdings.levels[2 * b + 1].lanes;
            for (const int market : markets) {
                const Lanes price = row(catalog.price, catalog, market)[b].lanes;
                second = lower(second, higher(best, price));
                best = lower(best, price);
            }
            holdings.levels[2 * b].lanes = best;
            holdings.levels[2 * b + 1].lanes = second;
            cost.add(best);
            shortage -= best == catalog.penalty;
        }
        holdings.cost = cost.total();
        holdings.shortage = total_of(shortage);
        charge(8 + catalog.blocks * (3 + std::ssize(markets)) * 2 / 3);
    }

    INLINED void add(const Catalog& catalog, Holdings& holdings, int market) {
        admit(catalog, holdings, {&market, 1}, false);
    }

    INLINED void assign(const Catalog& catalog, Holdings& holdings, Markets visited) {
        holdings.levels.resize(2 * static_cast<std::size_t>(catalog.blocks));
        admit(catalog, holdings, visited, true);
    }

    INLINED void drop(const Catalog& catalog, Holdings& holdings, Markets, Markets remaining) {
        admit(catalog, holdings, remaining, true);
    }
};

/// Let a product's distinct prices be p[0] < p[1] < ..., ending with the penalty, and level[r] its
/// demand less the visited supply at p[r] or below. Buying the cheapest units first pays p[0] for
/// every unit, and p[r + 1] - p[r] more for each that is still missing at rung r:
///
///     cost = p[0] * demand + sum over r of (p[r + 1] - p[r]) * max(0, level[r])
///
/// A market with q units at price p moves level[r] by q wherever p[r] >= p. On the rungs whose
/// level exceeds every offer the max does not bind, so their sum is q * (the first other price -
/// p).
template <class Vector>
struct LimitedSupply {
    /// One market's offers in one block.
    struct MarketOffers {
        Lanes price;
        Lanes quantity;

        /// What it supplies at the price of a rung.
        [[gnu::always_inline]] Lanes at(const Rung& rung) const {
            return rung.price >= price ? quantity : Lanes{};
        }
    };

    INLINED MarketOffers offers_of(const Catalog& catalog, int market, int b) {
        return {row(catalog.price, catalog, market)[b].lanes,
                row(catalog.quantity, catalog, market)[b].lanes};
    }

    /// The change in cost if `out` leaves and `in` joins; either may be switched off.
    template <bool leaves, bool joins>
    INLINED std::int64_t change(const Catalog& catalog, const Holdings& holdings, int out, int in) {
        Sum<Vector> sum;
        std::int64_t steps = 0;
        for (int b = 0; b < catalog.blocks; ++b) {
            const Window window = holdings.windows[b];
            const MarketOffers leaving = offers_of(catalog, out, b);
            const MarketOffers joining = offers_of(catalog, in, b);
            const Lanes floor = catalog.rungs[window.low].price;
            if (leaves) sum.add(positive(floor - leaving.price), leaving.quantity);
            if (joins) sum.add(positive(floor - joining.price), -joining.quantity);
            const int end = leaves ? window.high : window.bought;
            for (int r = window.low; r < end; ++r) {
                const Rung& rung = catalog.rungs[r];
                const Lanes before = holdings.levels[r].lanes;
                Lanes after = before;
                if (leaves) after += leaving.at(rung);
                if (joins) after -= joining.at(rung);
                sum.add(rung.width, positive(after) - positive(before));
            }
            steps += 2 + std::max(0, end - window.low);
        }
        charge(5 + steps * (leaves && joins ? 4 : 3) / 4);
        return sum.total();
    }

    INLINED std::int64_t saving(const Catalog& catalog, const Holdings& holdings, int market) {
        return -change<false, true>(catalog, holdings, market, market);
    }
    INLINED std::int64_t loss(const Catalog& catalog, const Holdings& holdings, int market) {
        return change<true, false>(catalog, holdings, market, market);
    }
    INLINED std::int64_t swap_change(const Catalog& catalog, const Holdings& holdings, int out,
                                     int in) {
        return change<true, true>(catalog, holdings, out, in);
    }

    INLINED int cover(const Catalog& catalog, const Holdings& holdings, int market) {
        const Block* quantity = row(catalog.quantity, catalog, market);
        Lanes count{};
        for (int b = 0; b < catalog.blocks; ++b)
            count += lower(positive(holdings.levels[catalog.first_rung[b + 1] - 1].lanes),
                           quantity[b].lanes);
        charge(4 + catalog.blocks);
        return total_of(count);
    }

    /// Adds `sign` times a market's supply to the unmet demand.
    INLINED void shift(const Catalog& catalog, Holdings& holdings, int market, int sign) {
        for (int b = 0; b < catalog.blocks; ++b) {
            MarketOffers moved = offers_of(catalog, market, b);
            moved.quantity *= sign;
            for (int r = catalog.first_rung[b], end = catalog.first_rung[b + 1]; r < end; ++r)
                holdings.levels[r].lanes += moved.at(catalog.rungs[r]);
        }
        charge(4 + std::ssize(catalog.rungs) * 3 / 4);
    }

    /// Derives the rest of the holdings from their levels.
    INLINED void settle(const Catalog& catalog, Holdings& holdings) {
        Sum<Vector> cost;
        Lanes shortage{};
        for (int b = 0; b < catalog.blocks; ++b) {
            const int first = catalog.first_rung[b];
            const int end = catalog.first_rung[b + 1];
            const Lanes largest = catalog.largest[b].lanes;
            Lanes linear{};
            Lanes bought{};
            Lanes exposed{};
            cost.add(catalog.rungs[first].price, catalog.demand[b].lanes);
            for (int r = first; r < end; ++r) {
                const Lanes unmet = holdings.levels[r].lanes;
                cost.add(catalog.rungs[r].width, positive(unmet));
                linear -= unmet >= largest;
                bought -= unmet > 0;
                exposed -= unmet > -largest;
            }
            shortage += positive(holdings.levels[end - 1].lanes);
            holdings.windows[b] = {std::min(first - greatest_of(-linear), end - 1),
                                   first + greatest_of(bought), first + greatest_of(exposed)};
        }
        holdings.cost = cost.total();
        holdings.shortage = total_of(shortage);
        charge(8 + 4 * catalog.blocks + std::ssize(catalog.rungs));
    }

    INLINED void add(const Catalog& catalog, Holdings& holdings, int market) {
        shift(catalog, holdings, market, -1);
        settle(catalog, holdings);
    }

    INLINED void drop(const Catalog& catalog, Holdings& holdings, Markets dropped, Markets) {
        for (const int market : dropped) shift(catalog, holdings, market, 1);
        settle(catalog, holdings);
    }

    INLINED void assign(const Catalog& catalog, Holdings& holdings, Markets visited) {
        holdings.levels.assign(catalog.rungs.size(), Block{});
        holdings.windows.resize(catalog.blocks);
        for (const int market : visited) {
            for (const Slot& slot : catalog.slots[market]) {
                // Addressed as a number, or the compiler would rewrite the whole vector.
                auto* lanes = reinterpret_cast<std::int32_t*>(&holdings.levels[slot.rung].lanes);
                lanes[slot.lane] += slot.quantity;
            }
            charge(8 + std::ssize(catalog.slots[market]) * 2 / 3);
        }
        for (int b = 0; b < catalog.blocks; ++b) {
            Lanes unmet = catalog.demand[b].lanes;
            for (int r = catalog.first_rung[b]; r < catalog.first_rung[b + 1]; ++r)
                holdings.levels[r].lanes = unmet -= holdings.levels[r].lanes;
        }
        charge(std::ssize(catalog.rungs));
        settle(catalog, holdings);
    }
};

template <auto kernel>
struct Compiled;

template <class Result, class... Arguments, Result (*kernel)(Arguments...)>
struct Compiled<kernel> {
    static Result plain(Arguments... arguments) { return kernel(arguments...); }
    [[gnu::target("avx2")]] static Result avx2(Arguments... arguments) {
        return kernel(arguments...);
    }
    [[gnu::target("avx512f,avx512dq")]] static Result avx512(Arguments... arguments) {
        return kernel(arguments...);
    }

    static auto on(InstructionSet set) {
        if (set == InstructionSet::avx512) return &avx512;
        return set == InstructionSet::avx2 ? &avx2 : &plain;
    }
};

template <class Kind>
PurchaseKernels compiled(InstructionSet set) {
    return {Compiled<Kind::saving>::on(set),      Compiled<Kind::loss>::on(set),
            Compiled<Kind::swap_change>::on(set), Compiled<Kind::cover>::on(set),
            Compiled<Kind::add>::on(set),         Compiled<Kind::drop>::on(set),
            Compiled<Kind::assign>::on(set)};
}

}  // namespace

InstructionSet best_instruction_set() {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return InstructionSet::avx512;
    return __builtin_cpu_supports("avx2") ? InstructionSet::avx2 : InstructionSet::plain;
}

PurchaseKernels purchase_kernels(const Catalog& catalog, InstructionSet set) {
    if (catalog.unit)
        return catalog.narrow ? compiled<UnitDemand<NarrowLanes>>(set)
                              : compiled<UnitDemand<WideLanes>>(set);
    return catalog.narrow ? compiled<LimitedSupply<NarrowLanes>>(set)
                          : compiled<LimitedSupply<WideLanes>>(set);
}

int missing(const Catalog& catalog, const Holdings& holdings, int product) {
    const int b = product / lane_count;
    const int lane = product % lane_count;
    if (catalog.unit) return holdings.levels[2 * b].lanes[lane] == catalog.penalty ? 1 : 0;
    return std::max(0, int{holdings.levels[catalog.first_rung[b + 1] - 1].lanes[lane]});
}

}  // namespace coevo::tpp::kernel

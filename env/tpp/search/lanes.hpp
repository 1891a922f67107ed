#pragma once

#include <cstdint>
#include <span>
#include <vector>

// The purchase kernels. They treat 16 products at a time in whole numbers, so their results and
// the work that they charge are the same on every CPU.
//
// Unit demand keeps each product's best and second-best visited price. Limited supply uses that
// the cheapest purchases of a product cost the integral, over prices p, of the demand left unmet by
// visited offers at p or below. That is a step function with one rung for each distinct price, and
// a market moves every rung from its own price upwards by its quantity.
namespace coevo::tpp::kernel {

constexpr int lane_count = 16;
using Lanes = std::int32_t __attribute__((vector_size(4 * lane_count), aligned(4 * lane_count)));

/// One number for each product of a block.
struct Block {
    Lanes lanes{};
};

/// The prices from `price` up to the product's next one; above the dearest comes the penalty.
struct Rung {
    Lanes price{};
    Lanes width{};
};

/// An offer as a change to Holdings::levels.
struct Slot {
    int rung;
    int lane;
    int quantity;
};

/// The offers of an instance, laid out for the kernels.
struct Catalog {
    int blocks = 0;
    int penalty = 0;      ///< The price of a unit that is not to be had.
    bool unit = false;    ///< No demand is above 1.
    bool narrow = false;  ///< Every sum fits 32 bits.
    /// At market * blocks + block. Not sold is the penalty; with no demand it is 0.
    std::vector<Block> price;

    // Limited supply only.
    std::vector<Block> quantity;  ///< Like price.
    std::vector<Block> demand;
    std::vector<Block> largest;   ///< The largest offer of each product.
    std::vector<int> first_rung;  ///< By block, and one past the last.
    std::vector<Rung> rungs;
    std::vector<std::vector<Slot>> slots;  ///< By market.
};

/// The rungs of a block that one market can carry across zero. Below `low` a change is linear.
struct Window {
    int low = 0;
    int bought = 0;  ///< From here on, no demand is unmet.
    int high = 0;    ///< From here on, none would be without any one market.
};

/// The cheapest purchases at a set of markets.
struct Holdings {
    /// Unit demand: best and second-best prices, in turn. Limited supply: by rung, the demand
    /// minus the visited supply up to its price.
    std::vector<Block> levels;
    std::vector<Window> windows;
    std::int64_t cost = 0;  ///< With the penalty.
    int shortage = 0;
};

using Markets = std::span<const int>;

/// The kernels for one kind of instance on one kind of CPU. Each charges its own work.
struct PurchaseKernels {
    /// What adding an unvisited market saves.
    std::int64_t (*saving)(const Catalog&, const Holdings&, int market);
    /// What dropping a visited market costs.
    std::int64_t (*loss)(const Catalog&, const Holdings&, int market);
    std::int64_t (*swap_change)(const Catalog&, const Holdings&, int out, int in);
    /// The missing units that an unvisited market supplies.
    int (*cover)(const Catalog&, const Holdings&, int market);
    void (*add)(const Catalog&, Holdings&, int market);
    void (*drop)(const Catalog&, Holdings&, Markets dropped, Markets remaining);
    void (*assign)(const Catalog&, Holdings&, Markets visited);
};

enum class InstructionSet { plain, avx2, avx512 };

/// The widest that this CPU runs.
InstructionSet best_instruction_set();

PurchaseKernels purchase_kernels(const Catalog& catalog, InstructionSet set);

/// The units of a product that are not to be had.
int missing(const Catalog& catalog, const Holdings& holdings, int product);

}  // namespace coevo::tpp::kernel

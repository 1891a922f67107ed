#include <gtest/gtest.h>

#include <algorithm>
#include <coevo/runtime.hpp>
#include <cstring>
#include <span>
#include <stdexcept>
#include <vector>

#include "env/memory/search_memory.hpp"

namespace coevo {
namespace {

constexpr std::size_t mebibyte = 1 << 20;

bool holds_only(const char* block, std::size_t bytes, char value) {
    return bytes == 0 || (*block == value && std::memcmp(block, block + 1, bytes - 1) == 0);
}

/// Allocates and frees at random, checks every block, and returns their distances from the first.
std::vector<std::ptrdiff_t> churn(Heap& heap) {
    Rng rng(1);
    const char* const first = static_cast<char*>(heap.allocate(1));
    std::vector<std::span<char>> live(40);
    std::vector<std::ptrdiff_t> offsets;
    for (int step = 0; step < 4000; ++step) {
        const int slot = rng.below(static_cast<int>(live.size()));
        const auto mark = static_cast<char>(slot + 1);
        if (live[slot].data() != nullptr) {
            EXPECT_TRUE(holds_only(live[slot].data(), live[slot].size(), mark));
            heap.release(live[slot].data());
        }
        const std::size_t bytes = step % 2000 == 9 ? 33 * mebibyte : rng.below(2 << rng.below(22));
        const std::size_t alignment = std::size_t{1} << rng.below(13);
        auto* const block = static_cast<char*>(heap.allocate(bytes, alignment));
        EXPECT_EQ(reinterpret_cast<std::uintptr_t>(block) % std::max(alignment, 16UL), 0U);
        EXPECT_GE(heap.capacity(block), bytes);
        EXPECT_TRUE(holds_only(block, heap.capacity(block), 0));
        // Some are written only at their end, behind a long run of zeros.
        if (step % 5 == 0 && bytes > 0) block[bytes - 1] = 1;
        live[slot] = {block, step % 5 == 0 ? 0 : bytes};
        std::memset(block, mark, live[slot].size());
        offsets.push_back(block - first);
    }
    return offsets;
}

TEST(Heap, BlocksComeZeroedNeverOverlapAndLieAlikeInEveryHeap) {
    SearchMemory one(mebibyte, 256 * mebibyte);
    SearchMemory other(mebibyte, 256 * mebibyte);
    EXPECT_EQ(churn(one.heap()), churn(other.heap()));
}

TEST(Heap, RefusesMoreThanItsLimitAndReusesWhatIsFreed) {
    SearchMemory memory(mebibyte, 100 * mebibyte);
    Heap& heap = memory.heap();
    EXPECT_EQ(heap.allocate(~std::size_t{0}), nullptr);
    for (int round = 0; round < 3; ++round) {
        void* const huge = heap.allocate(60 * mebibyte);
        ASSERT_NE(huge, nullptr);
        EXPECT_EQ(heap.allocate(60 * mebibyte), nullptr);
        heap.release(huge);
    }
    std::vector<void*> blocks;
    while (void* block = heap.allocate(3 * mebibyte)) blocks.push_back(block);
    EXPECT_EQ(blocks.size(), 33U);
    for (const std::size_t parity : {0, 1})
        for (std::size_t k = parity; k < blocks.size(); k += 2) heap.release(blocks[k]);
    for (int count = 0; count < 3; ++count) EXPECT_NE(heap.allocate(30 * mebibyte), nullptr);
}

TEST(Heap, AbortsOnASecondFreeAndOnAnOverwrittenBlock) {
    SearchMemory memory(mebibyte, 8 * mebibyte);
    Heap& heap = memory.heap();
    void* const first = heap.allocate(32);
    void* const second = heap.allocate(32);
    std::memset(first, 1, 48);
    EXPECT_DEATH(heap.release(second), "free\\(\\)");
    heap.release(first);
    EXPECT_DEATH(heap.release(first), "free\\(\\)");
}

#ifndef COEVO_SANITIZE  // ASan does not follow a change of stack.
TEST(SearchMemory, HasTheSameAddressesEachTimeAndLetsExceptionsThrough) {
    const auto addresses = [] {
        SearchMemory memory(mebibyte, 8 * mebibyte);
        std::vector<const void*> seen;
        const auto work = [&] {
            seen = {__builtin_frame_address(0), memory.heap().allocate(1), &mebibyte};
            throw std::range_error("through");
        };
        EXPECT_THROW(memory.run(work), std::range_error);
        return seen;
    };
    const std::vector<const void*> first = addresses();
    EXPECT_TRUE(std::ranges::is_sorted(first));
    EXPECT_EQ(addresses(), first);
}
#endif

}  // namespace
}  // namespace coevo

#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>

namespace coevo {

/// Maps zeroed memory at exactly `address`. False if that is taken or no memory is left.
bool map_at(std::uintptr_t address, std::size_t bytes);

/// An allocator whose answers depend on nothing but the calls that it has had: the same calls give
/// the same offsets from its base, every block comes zeroed, and its bookkeeping holds no address.
/// For one thread.
///
/// Small blocks are recycled by size class. Large ones are the first fit in address order, and
/// merge with their free neighbours. Huge ones are mapped singly, in the upper half of the range.
class Heap {
public:
    /// The addresses that a heap may use. It maps only what it needs.
    static constexpr std::size_t span = std::size_t{62} << 30;

    /// Nothing else lies in the `span` bytes from `base`, a multiple of 2 MiB.
    Heap(std::uintptr_t base, std::size_t limit) : base_(base), limit_(limit) {}
    ~Heap();
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;

    /// Aligned to 16 bytes. Null once more than `limit` bytes would be mapped.
    void* allocate(std::size_t bytes);
    /// `alignment` is a power of two.
    void* allocate(std::size_t bytes, std::size_t alignment);
    /// Aborts if the block is not in use, or if what lies before it was overwritten.
    void release(void* pointer);
    /// The usable bytes of a block. Aborts like release().
    std::size_t capacity(void* pointer) const;
    bool owns(const void* pointer) const {
        return reinterpret_cast<std::uintptr_t>(pointer) - base_ < span;
    }

private:
    struct Header;
    /// From the base. No block lies at 0, which ends a list.
    using Offset = std::size_t;

    static constexpr std::size_t huge_bytes = std::size_t{32} << 20;
    static constexpr Offset huge_area = span / 2;

    Header& at(Offset offset) const;
    Offset block_of(void* pointer) const;
    void* hand_out(Offset offset, std::size_t size);
    bool raise_top(std::size_t bytes);
    void* allocate_new(std::size_t size, std::size_t gap);
    void* allocate_large(std::size_t size);
    void* allocate_huge(std::size_t size);
    void release_large(Offset offset);
    void release_huge(Offset offset);

    const std::uintptr_t base_;
    const std::size_t limit_;
    std::size_t mapped_ = 0;
    Offset top_ = 48;  ///< Nothing from here on has been handed out.
    Offset mapped_end_ = 0;
    std::array<Offset, 65> free_small_{};
    Offset free_large_ = 0;
    std::bitset<huge_area / huge_bytes> huge_taken_;
};

}  // namespace coevo

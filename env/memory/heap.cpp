#include "env/memory/heap.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace coevo {

/// Lies just before a block's bytes.
struct Heap::Header {
    std::size_t size;  ///< With the header. If `aligned`, the distance back to the real block.
    Offset link;       ///< `in_use`, `aligned`, or the next free block.
};

namespace {

constexpr std::size_t in_use = 0xa110ca7ed0b10c55;
constexpr std::size_t aligned = 0xa119ed00b10c55ed;
constexpr std::size_t header_bytes = 16;
constexpr std::size_t page_bytes = 4096;
constexpr std::size_t growth_bytes = std::size_t{2} << 20;
constexpr std::size_t finely_classed = 512;
constexpr std::size_t largest_small = std::size_t{128} << 10;

constexpr std::size_t round_up(std::size_t value, std::size_t unit) {
    return (value + unit - 1) & ~(unit - 1);
}

struct SizeClass {
    std::size_t index;
    std::size_t size;
};

/// Steps of 16 bytes at first, then four classes for each doubling.
constexpr SizeClass class_of(std::size_t size) {
    if (size <= finely_classed) return {size / 16, size};
    const std::size_t shift = std::bit_width(size - 1) - 3;
    const std::size_t steps = ((size - 1) >> shift) + 1;
    return {4 * shift + steps, steps << shift};
}

[[noreturn]] void refuse_pointer() {
    std::fputs("free(): the block is not in use, or the heap is corrupt\n", stderr);
    std::abort();
}

/// Much that is reserved is never written, so from the first long run of zeros on, the kernel is
/// asked to drop whatever pages there are.
void zero_large(char* first, std::size_t bytes) {
    constexpr std::size_t run = 16 * page_bytes;
    constexpr std::size_t worth_a_system_call = std::size_t{1} << 20;
    const auto start = reinterpret_cast<std::uintptr_t>(first);
    std::size_t done = round_up(start, page_bytes) - start;
    std::memset(first, 0, done);
    for (; bytes - done >= worth_a_system_call; done += run) {
        char* const next = first + done;
        const std::size_t pages = (bytes - done) / page_bytes * page_bytes;
        if (*next == 0 && std::memcmp(next, next + 1, run - 1) == 0 &&
            ::madvise(next, pages, MADV_DONTNEED) == 0) {
            done += pages;
            break;
        }
        std::memset(next, 0, run);
    }
    std::memset(first + done, 0, bytes - done);
}

}  // namespace

bool map_at(std::uintptr_t address, std::size_t bytes) {
    void* const wanted = reinterpret_cast<void*>(address);
    void* const mapped = ::mmap(wanted, bytes, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
    // Kernels before 4.17 take the address for a hint.
    if (mapped != wanted && mapped != MAP_FAILED) ::munmap(mapped, bytes);
    return mapped == wanted;
}

Heap::~Heap() {
    if (mapped_end_ > 0) ::munmap(&at(0), mapped_end_);
    for (std::size_t k = 0; k < huge_taken_.size(); ++k)
        if (huge_taken_[k]) ::munmap(&at(huge_area + k * huge_bytes), huge_bytes);
}

Heap::Header& Heap::at(Offset offset) const {
    return *reinterpret_cast<Header*>(base_ + offset);
}

void* Heap::hand_out(Offset offset, std::size_t size) {
    at(offset) = {size, in_use};
    return &at(offset) + 1;
}

void* Heap::allocate(std::size_t bytes) {
    if (bytes >= huge_area) return nullptr;
    const std::size_t size = round_up(std::max<std::size_t>(bytes, 1) + header_bytes, 16);
    if (size > largest_small) return size < huge_bytes ? allocate_large(size) : allocate_huge(size);
    const SizeClass fit = class_of(size);
    const Offset offset = free_small_[fit.index];
    // The gap keeps arrays of one class from competing for the same sets of the cache.
    if (offset == 0) return allocate_new(fit.size, size > finely_classed ? 192 : 0);
    const Header& block = at(offset);
    if (block.size != fit.size || block.link >= top_) refuse_pointer();
    free_small_[fit.index] = block.link;
    return std::memset(hand_out(offset, fit.size), 0, fit.size - header_bytes);
}

void* Heap::allocate(std::size_t bytes, std::size_t alignment) {
    if (alignment <= header_bytes) return allocate(bytes);
    if (bytes >= huge_area || alignment >= huge_area) return nullptr;
    void* const block = allocate(bytes + alignment);
    const auto address = reinterpret_cast<std::uintptr_t>(block);
    const std::size_t shift = round_up(address, alignment) - address;
    if (shift == 0) return block;
    Header& header = at(address + shift - header_bytes - base_);
    header = {shift, aligned};
    return &header + 1;
}

bool Heap::raise_top(std::size_t bytes) {
    if (const Offset end = round_up(top_ + bytes, growth_bytes); end > mapped_end_) {
        const std::size_t more = end - mapped_end_;
        if (end > huge_area || more > limit_ - mapped_ || !map_at(base_ + mapped_end_, more))
            return false;
        ::madvise(&at(mapped_end_), more, MADV_HUGEPAGE);  // One page fault in place of 512.
        mapped_ += more;
        mapped_end_ = end;
    }
    top_ += bytes;
    return true;
}

[[gnu::noinline]] void* Heap::allocate_new(std::size_t size, std::size_t gap) {
    const Offset offset = top_;
    return raise_top(size + gap) ? hand_out(offset, size) : nullptr;
}

[[gnu::noinline]] void* Heap::allocate_large(std::size_t size) {
    for (Offset* link = &free_large_; *link != 0; link = &at(*link).link) {
        const Offset offset = *link;
        const Header block = at(offset);
        if (block.link >= top_ || block.size > top_ - offset) refuse_pointer();
        if (block.size < size && (offset + block.size != top_ || !raise_top(size - block.size)))
            continue;
        if (block.size > size + largest_small) {
            at(offset + size) = {block.size - size, block.link};
            *link = offset + size;
        } else {
            size = std::max(size, block.size);
            *link = block.link;
        }
        void* const bytes = hand_out(offset, size);
        zero_large(static_cast<char*>(bytes), std::min(size, block.size) - header_bytes);
        return bytes;
    }
    return allocate_new(size, 0);
}

[[gnu::noinline]] void* Heap::allocate_huge(std::size_t size) {
    size = round_up(size, page_bytes);
    if (size > limit_ - mapped_) return nullptr;
    const std::size_t wanted = round_up(size, huge_bytes) / huge_bytes;
    for (std::size_t first = 0, last = 0; last < huge_taken_.size(); ++last) {
        if (huge_taken_[last]) first = last + 1;
        if (last + 1 - first < wanted) continue;
        const Offset offset = huge_area + first * huge_bytes;
        if (!map_at(base_ + offset, size)) return nullptr;
        for (std::size_t k = first; k <= last; ++k) huge_taken_[k] = true;
        mapped_ += size;
        return hand_out(offset, size);
    }
    return nullptr;
}

Heap::Offset Heap::block_of(void* pointer) const {
    Offset offset = reinterpret_cast<std::uintptr_t>(pointer) - header_bytes - base_;
    if (at(offset).link == aligned) offset -= at(offset).size;
    if (at(offset).link != in_use || at(offset).size > span - offset) refuse_pointer();
    return offset;
}

std::size_t Heap::capacity(void* pointer) const {
    const Offset offset = block_of(pointer);
    return base_ + offset + at(offset).size - reinterpret_cast<std::uintptr_t>(pointer);
}

void Heap::release(void* pointer) {
    const Offset offset = block_of(pointer);
    Header& block = at(offset);
    if (block.size > largest_small)
        return offset < huge_area ? release_large(offset) : release_huge(offset);
    Offset& list = free_small_[class_of(block.size).index];
    block.link = list;
    list = offset;
}

[[gnu::noinline]] void Heap::release_large(Offset offset) {
    Offset previous = 0;
    Offset* link = &free_large_;
    while (*link != 0 && *link < offset) {
        previous = *link;
        link = &at(previous).link;
    }
    at(offset).link = *link;
    *link = offset;
    for (const Offset first : {offset, previous}) {
        if (first == 0 || first + at(first).size != at(first).link) continue;
        const Header next = at(at(first).link);
        at(first) = {at(first).size + next.size, next.link};
    }
}

[[gnu::noinline]] void Heap::release_huge(Offset offset) {
    const std::size_t size = at(offset).size;
    ::munmap(&at(offset), size);
    mapped_ -= size;
    for (Offset part = offset; part < offset + size; part += huge_bytes)
        huge_taken_[(part - huge_area) / huge_bytes] = false;
}

}  // namespace coevo

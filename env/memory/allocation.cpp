#include "env/memory/allocation.hpp"

#include <bit>
#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace coevo {
namespace {

Heap* active = nullptr;
Heap* latest = nullptr;

}  // namespace

HeapScope::HeapScope(Heap& heap) {
    active = latest = &heap;
}

HeapScope::~HeapScope() {
    active = nullptr;
}

}  // namespace coevo

// ASan needs its own allocator.
#if !__has_feature(address_sanitizer)

using coevo::active;
using coevo::latest;

namespace {

void* or_no_memory(void* block) {
    if (block == nullptr) errno = ENOMEM;
    return block;
}

}  // namespace

extern "C" {

// The C library's allocator, under the names that it offers to those who replace it.
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

#pragma GCC visibility push(default)

void* malloc(std::size_t bytes) noexcept {
    return active != nullptr ? or_no_memory(active->allocate(bytes)) : __libc_malloc(bytes);
}

void free(void* pointer) noexcept {
    if (latest != nullptr && latest->owns(pointer)) return latest->release(pointer);
    __libc_free(pointer);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    if (active == nullptr) return __libc_calloc(count, size);
    std::size_t bytes = 0;
    return or_no_memory(__builtin_mul_overflow(count, size, &bytes) ? nullptr
                                                                    : active->allocate(bytes));
}

void* realloc(void* pointer, std::size_t bytes) noexcept {
    if (pointer == nullptr) return malloc(bytes);
    if (latest == nullptr || !latest->owns(pointer)) return __libc_realloc(pointer, bytes);
    const std::size_t capacity = latest->capacity(pointer);
    if (bytes <= capacity) return pointer;
    void* const moved = or_no_memory(latest->allocate(bytes));
    if (moved == nullptr) return nullptr;
    std::memcpy(moved, pointer, capacity);
    latest->release(pointer);
    return moved;
}

void* aligned_alloc(std::size_t alignment, std::size_t bytes) noexcept {
    if (active == nullptr) return __libc_memalign(alignment, bytes);
    return std::has_single_bit(alignment) ? or_no_memory(active->allocate(bytes, alignment))
                                          : nullptr;
}

int posix_memalign(void** result, std::size_t alignment, std::size_t bytes) noexcept {
    if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
    void* const block = aligned_alloc(alignment, bytes);
    if (block == nullptr) return ENOMEM;
    *result = block;
    return 0;
}

#pragma GCC visibility pop
}

#endif

#pragma once

#include <cstddef>
#include <cstdint>

#include "env/memory/heap.hpp"

namespace coevo {

/// A fresh stack and a fresh heap for one search. The stack lies below the heap, and both below
/// all code and statics. The first in a process has the same addresses every time; while it lives,
/// others get addresses that differ from those by multiples of 64 GiB.
class SearchMemory {
public:
    /// Where the addresses of the first end.
    static constexpr std::uintptr_t end = 0x1100'0000'0000;

    /// Throws std::bad_alloc.
    SearchMemory(std::size_t stack_bytes, std::size_t heap_bytes);

    Heap& heap() { return heap_; }

    /// Calls `work` on the stack. Exceptions pass through.
    template <class Work>
    void run(Work work) {
        run([](void* closure) { (*static_cast<Work*>(closure))(); }, &work);
    }

private:
    /// Mapping it claims the heap's addresses as well.
    struct Stack {
        explicit Stack(std::size_t size);
        ~Stack();
        Stack(const Stack&) = delete;
        Stack& operator=(const Stack&) = delete;

        std::size_t bytes;
        std::uintptr_t top = 0;
    };

    void run(void (*work)(void*), void* closure);

    Stack stack_;
    Heap heap_;
};

}  // namespace coevo

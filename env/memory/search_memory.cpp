#include "env/memory/search_memory.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <new>

// Unlike swapcontext, this makes no system call, and its frame pointer leads an unwinder back to
// the caller's stack.
extern "C" void coevo_call_on_stack(void* closure, void (*work)(void*), std::uintptr_t top);
asm(R"(
    .pushsection .text
    .type coevo_call_on_stack, @function
coevo_call_on_stack:
    .cfi_startproc
    push %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    mov %rsp, %rbp
    .cfi_def_cfa_register %rbp
    mov %rdx, %rsp
    call *%rsi
    leave
    .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .size coevo_call_on_stack, . - coevo_call_on_stack
    .popsection
)");

namespace coevo {
namespace {

constexpr std::uintptr_t stride = std::uintptr_t{64} << 30;
/// Unmapped, between the stack and the heap.
constexpr std::uintptr_t gap = std::uintptr_t{2} << 20;
constexpr std::uintptr_t places_below = SearchMemory::end / stride;
constexpr std::uintptr_t places = 1024;

/// Linux maps libraries far above `end`, or just above it if the stack's size is unlimited. So the
/// places are tried downwards, and upwards only when several hundred searches run at once.
constexpr std::uintptr_t end_of_place(std::uintptr_t index) {
    return stride * (index < places_below ? places_below - index : index + 1);
}

}  // namespace

SearchMemory::Stack::Stack(std::size_t size) : bytes(size) {
    for (std::uintptr_t index = 0; index < places; ++index) {
        top = end_of_place(index) - Heap::span - gap;
        if (map_at(top - bytes, bytes)) return;
    }
    throw std::bad_alloc();
}

SearchMemory::Stack::~Stack() {
    ::munmap(reinterpret_cast<void*>(top - bytes), bytes);
}

SearchMemory::SearchMemory(std::size_t stack_bytes, std::size_t heap_bytes)
    : stack_(stack_bytes), heap_(stack_.top + gap, heap_bytes) {}

void SearchMemory::run(void (*work)(void*), void* closure) {
    errno = 0;
    coevo_call_on_stack(closure, work, stack_.top);
}

}  // namespace coevo

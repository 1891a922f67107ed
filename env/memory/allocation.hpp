#pragma once

#include "env/memory/heap.hpp"

namespace coevo {

/// While it lives, malloc and its relatives draw on `heap`, and so does `new`. That holds for the
/// whole program or library that links this, which therefore must have only this thread at work.
/// What was allocated may be freed later, for as long as `heap` lives.
class HeapScope {
public:
    explicit HeapScope(Heap& heap);
    ~HeapScope();
    HeapScope(const HeapScope&) = delete;
    HeapScope& operator=(const HeapScope&) = delete;
};

}  // namespace coevo

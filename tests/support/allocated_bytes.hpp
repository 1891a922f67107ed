#pragma once

#include <malloc.h>

#include <cstddef>

namespace coevo::test {

/// What malloc has handed out and not got back.
inline std::size_t allocated_bytes() {
#if __GLIBC_PREREQ(2, 33)
    return mallinfo2().uordblks;
#else
    return mallinfo().uordblks;
#endif
}

}  // namespace coevo::test

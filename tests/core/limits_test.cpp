#include "core/method/limits.hpp"

#include <gtest/gtest.h>

namespace coevo::test {
namespace {

constexpr Usage hundred{.input_tokens = 90, .output_tokens = 10};

int repairs_allowed(Limits& limits) {
    int allowed = 0;
    try {
        for (; allowed < 100; ++allowed) limits.reserve_if_allowed();
    } catch (const LimitReached& limit) {
        EXPECT_EQ(limit.status, "max-tokens");
    }
    return allowed;
}

TEST(Limits, RepairsLeaveRoomForRequestsThatAreNotOutYet) {
    Limits limits({.max_tokens = 700}, {});
    limits.reserve(4);
    limits.spend(1, hundred);
    EXPECT_EQ(repairs_allowed(limits), 3);
}

TEST(Limits, AReusedReplyIsPaidOnceAndPricesTheNext) {
    Limits limits({.max_tokens = 300}, {{1, hundred}});
    limits.reserve(1);
    limits.reuse(hundred);
    EXPECT_EQ(limits.spent().input_tokens, hundred.input_tokens);
    EXPECT_EQ(repairs_allowed(limits), 2);
}

}  // namespace
}  // namespace coevo::test

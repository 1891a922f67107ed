#include "base/codec.hpp"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "base/digest.hpp"

namespace coevo {
namespace {

using namespace std::string_literals;

struct Nested {
    int number = 0;
    std::string text;
    std::vector<std::vector<double>> rows;
    std::vector<std::string> words;

    auto fields() { return std::tie(number, text, rows, words); }
    bool operator==(const Nested&) const = default;
};

const Nested sample{-7, "a\0b"s, {{1.5, 2}, {}, {3}}, {"", "word"}};

TEST(Codec, WritesALengthOf64BitsAndThenTheElements) {
    EXPECT_EQ(codec::encode(std::vector<std::uint16_t>{1, 515}, std::string_view("x")),
              "\2\0\0\0\0\0\0\0\1\0\3\2\1\0\0\0\0\0\0\0x"s);
}

TEST(Codec, ReadsWhatItWroteAndNothingShorterOrLonger) {
    const std::string bytes = codec::encode(sample);
    EXPECT_EQ(codec::decode<Nested>(bytes), sample);
    Nested read;
    for (std::size_t size = 0; size < bytes.size(); ++size)
        EXPECT_FALSE(codec::decode_into(bytes.substr(0, size), read)) << size;
    EXPECT_THROW(codec::decode<Nested>(bytes + "x"), OutsideError);
}

TEST(Codec, DamagedBytesAreRefusedOrReadAsTheyStand) {
    std::mt19937 random(1);
    int refused = 0;
    for (int round = 0; round < 2000; ++round) {
        std::string bytes = codec::encode(sample);
        bytes[random() % bytes.size()] = static_cast<char>(random());
        Nested read;
        if (codec::decode_into(bytes, read))
            EXPECT_EQ(codec::encode(read), bytes);
        else
            ++refused;
    }
    EXPECT_GT(refused, 500);
}

TEST(Digest, IsTheFrontOfSha256) {
    EXPECT_EQ(digest("abc"), "ba7816bf8f01cfea414140de5dae2223");
    EXPECT_EQ(digest({}), "e3b0c44298fc1c149afbf4c8996fb924");
}

}  // namespace
}  // namespace coevo

#include "base/text.hpp"

#include <gtest/gtest.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "tests/support/folders.hpp"

namespace coevo {
namespace {

using namespace std::string_view_literals;

TEST(DecodeText, GivesOneTextForEveryEncodingAndLineEnd) {
    for (const std::string_view saved :
         {"a\xc3\xa9\nb"sv, "\xef\xbb\xbf\x61\xc3\xa9\r\nb"sv, "a\xe9\rb"sv,
          "\xff\xfe\x61\0\xe9\0\r\0\n\0b\0"sv, "\0a\0\xe9\0\n\0b"sv})
        EXPECT_EQ(decode_text(saved, "f"), "a\xc3\xa9\nb");
}

TEST(DecodeText, RefusesBinaryData) {
    EXPECT_THROW(decode_text("\x1f\x8b\x08\0\0\0"sv, "f.gz"), InputError);
}

TEST(Printable, SpellsOutEscapeCodesAndKeepsText) {
    EXPECT_EQ(printable("\x1b[2J\xc2\x9b\xc3\xa9\n"), "\\x1b[2J\\xc2\\x9b\xc3\xa9\n");
}

TEST(WriteFile, WritesThroughALinkAndReportsAFullDisk) {
    const test::TempFolder folder;
    const std::string target = folder.write("deep/target", "old");
    std::filesystem::create_symlink(target, folder / "link");
    write_file(folder / "link", "new");
    EXPECT_EQ(read_file(target), "new");
    EXPECT_THROW(write_file("/dev/full", "x"), OutsideError);
}

}  // namespace
}  // namespace coevo

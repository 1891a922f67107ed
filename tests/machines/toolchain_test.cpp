#include "jit/toolchain.hpp"

#include <dlfcn.h>
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "export/link/shared_library.hpp"
#include "jit/compiler.hpp"
#include "jit/file_view.hpp"
#include "tests/support/allocated_bytes.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

TEST(FileView, FollowsASystemFoldersLinkToAHeaderAndNoFurther) {
    const TempFolder folder;
    for (const char* name : {"lib/uapi/errno.h", "lib/uapi/other.h", "usr/asm/a.h", "problem/a.h"})
        folder.write(name, "");
    fs::create_symlink("../../lib/uapi/errno.h", folder / "usr/asm/errno.h");
    fs::create_symlink("../../lib/uapi/other.h", folder / "usr/asm/renamed.h");
    fs::create_symlink("../lib/uapi", folder / "usr/whole");
    fs::create_symlink("../lib/uapi/errno.h", folder / "problem/errno.h");
    jit::FileView view;
    view.allow(folder / "problem", true);
    view.allow(folder / "usr", false);

    EXPECT_TRUE(view.openFileForRead(folder / "usr/asm/errno.h"));
    for (const char* name : {"lib/uapi/errno.h", "usr/asm/../../lib/uapi/other.h",
                             "usr/asm/renamed.h", "usr/whole/other.h", "problem/errno.h"})
        EXPECT_FALSE(view.openFileForRead(folder / name)) << name;
}

TEST(Toolchain, ItsRecordMayNameFoldersWithBlanks) {
    const TempFolder folder;
    const jit::Toolchain read = jit::read_toolchain(
        folder.write("record", "clang /a b/clang\nheaders /a b/c++\nheaders /c\n"));
    EXPECT_THAT(read.headers, testing::ElementsAre("/a b/c++", "/c"));
    EXPECT_THROW(jit::read_toolchain(folder / "absent"), OutsideError);
}

class ForeignToolchain : public testing::Test {
protected:
    /// The path of a library whose answer() throws, catches and returns 42.
    std::string link() const {
        jit::Compiler compiler({resource_dir(), cache_dir()});
        const jit::Unit unit{"unit.cpp",
                             R"(#include <stdexcept>
            extern "C" int answer() {
                try { throw std::runtime_error("*"); }
                catch (const std::exception& error) { return error.what()[0]; }
            })",
                             folder.path(),
                             {"answer"}};
        const auto object = std::get<jit::Object>(compiler.compile_unit(unit, {.metered = false}));
        const jit::SharedLibrary library{.name = "libanswer.so",
                                         .objects = {object.bytes},
                                         .archive = folder.write("empty.a", "!<arch>\n"),
                                         .exports = {{"answer", "answer"}}};
        return folder.write(library.name, jit::link_shared_library(library, folder.path(), tools));
    }

    static int answer_of(const std::string& file) {
        void* const library = dlopen(file.c_str(), RTLD_NOW);
        if (!library) throw std::runtime_error(dlerror());
        const int answer = reinterpret_cast<int (*)()>(dlsym(library, "answer"))();
        dlclose(library);
        return answer;
    }

    const TempFolder folder;
    jit::Toolchain tools = jit::toolchain();
};

TEST_F(ForeignToolchain, ALibraryCarriesItsCxxRuntimeAndFreesItWhenUnloaded) {
    tools.static_cxx_runtime = true;
    const std::string library = link();
    const Finished needs = Process({"ldd", library}).wait();
    EXPECT_THAT(needs.out, HasSubstr("libc.so"));
    EXPECT_THAT(needs.out, Not(HasSubstr("libstdc++")));

    EXPECT_EQ(answer_of(library), 42);
    const std::size_t before = allocated_bytes();
    for (int load = 0; load < 10; ++load) answer_of(library);
    EXPECT_LT(allocated_bytes(), before + 70'000);  // One reserve for exceptions is more.
}

TEST_F(ForeignToolchain, TheCLibrarysLinkerScriptIsReadBelowTheSysroot) {
    Dl_info c_library{};
    ASSERT_NE(dladdr(dlsym(RTLD_DEFAULT, "gnu_get_libc_version"), &c_library), 0);
    folder.write(
        "root/lib/libc.so",
        "GROUP ( /only-in-the-sysroot/libc.so.6 /only-in-the-sysroot/ld-linux-x86-64.so.2 )");
    fs::create_directory_symlink(fs::path(c_library.dli_fname).parent_path(),
                                 folder / "root/only-in-the-sysroot");
    std::erase_if(tools.libraries, [](const fs::path& in) { return fs::exists(in / "libc.so"); });
    for (const fs::path& in : jit::toolchain().libraries)
        for (const char* name : {"crti.o", "crtn.o", "libgcc_s.so.1"})
            if (fs::exists(in / name))
                folder.write(std::string("root/lib/") + name, read_file(in / name));
    folder.write("root/lib/libm.so", "GROUP ( /only-in-the-sysroot/libm.so.6 )");
    tools.libraries.emplace_back(folder / "root/lib");
    EXPECT_THROW(link(), OutsideError);
    tools.sysroot = folder / "root";
    EXPECT_EQ(answer_of(link()), 42);
}

}  // namespace
}  // namespace coevo::test

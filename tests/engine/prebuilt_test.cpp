#include "jit/prebuilt.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "base/files.hpp"
#include "jit/toolchain.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// The program with copies of its headers, in another place than it was built in.
class Prebuilt : public testing::Test {
protected:
    Prebuilt() {
        fs::create_directories(share);
        fs::copy(program(), folder / "coevo-jit");
        for (const fs::path& part : fs::directory_iterator(resource_dir())) {
            if (part.filename() == "include" || part.filename() == "jit")
                fs::copy(part, share / part.filename(), fs::copy_options::recursive);
            else
                fs::create_symlink(part, share / part.filename());
        }
    }

    std::string output(Words words) const {
        words.insert(words.begin(), folder / "coevo-jit");
        const Finished finished = Process(words, {"XDG_CACHE_HOME=" + folder / "cache"}).wait();
        EXPECT_EQ(finished.code, 0) << finished.err;
        return finished.out;
    }

    /// The solution's text.
    std::string solve(const std::string& problem, const std::string& pair) const {
        const std::string instance =
            folder.write("instance", builtin_problem(problem)->generate({.size = 40})->text());
        output({"solve", instance, "--pair", pair, "--work", "5e6", "--jobs", "1", "--out",
                folder / "solution"});
        return read_file(folder / "solution");
    }

    /// How many entries of a kind the user's cache has.
    int compiled(const std::string& extension) const {
        int count = 0;
        std::error_code absent;
        for (const fs::path& entry : fs::directory_iterator(folder / "cache/coevo-jit/jit", absent))
            count += entry.extension() == extension ? 1 : 0;
        return count;
    }

    const TempFolder folder;
    const fs::path share = folder / "share/coevo-jit";
};

TEST_F(Prebuilt, TheFirstSolveCompilesNothing) {
    for (const char* problem : {"ttp", "tpp"})
        for (const char* pair : {"shipped", "seed"}) solve(problem, pair);
    EXPECT_EQ(compiled(".object") + compiled(".pch"), 0);
}

TEST_F(Prebuilt, ANewOperatorNeedsNoPrecompiledHeaderOfItsOwn) {
    output({"check", "ttp", folder.write("route.cpp", route_operator(""))});
    EXPECT_EQ(compiled(".object"), 2);
    EXPECT_EQ(compiled(".pch"), 0);
}

TEST_F(Prebuilt, AChangedHeaderIsCompiledAndGivesTheSameSearch) {
    const std::string prebuilt = solve("ttp", "seed");
    std::ofstream(share / "include/coevo/runtime.hpp", std::ios::app) << "// changed\n";
    EXPECT_EQ(solve("ttp", "seed"), prebuilt);
    EXPECT_EQ(compiled(".object"), 2);
    EXPECT_EQ(compiled(".pch"), 1);
}

/// A conda package's files are rewritten wherever they name the place of the build.
TEST(PrebuiltEntries, NameNoFolderOfThisMachine) {
    int entries = 0;
    for (const fs::path& entry :
         fs::directory_iterator(jit::prebuilt_dir(resource_dir()) / "jit")) {
        const std::string bytes = read_file(entry);
        for (const fs::path& place : {source_dir(), binary_dir(), jit::toolchain().headers.front()})
            EXPECT_EQ(bytes.find(place.string() + "/"), std::string::npos) << entry << place;
        ++entries;
    }
    EXPECT_GT(entries, 0);
}

}  // namespace
}  // namespace coevo::test

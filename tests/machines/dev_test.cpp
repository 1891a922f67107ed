// ./dev between stand-ins for the package managers and CMake, which note how they were called.
#include <gmock/gmock.h>

#include <set>
#include <sstream>

#include "base/files.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

class Dev : public testing::Test {
protected:
    void SetUp() override {
        for (const char* name : {"dev", "packaging/dependencies.sh", "packaging/packages.txt",
                                 "packaging/conda-packages.txt"})
            folder.write(name, read_file(source_dir() / name));
        fs::create_directory(folder / "bin");
        const Finished linked = Process({"bash", "-ec", R"sh(
            for name in cat dirname env grep id ln mkdir nproc readlink rm sed tr xargs; do
                ln -s "$(type -P $name)" "$0"
            done
            ln -s "$(type -P bash)" "$0")sh",
                                         folder / "bin"})
                                    .wait();
        ASSERT_EQ(linked.code, 0) << linked.err;
        stand_in("cmake", R"([ "$1" != -S ] || mkdir -p "$4")");
        stand_in("ctest", "");
        stand_in("sudo", R"([ "$1" = -n ] || "$@")");
    }

    void stand_in(const std::string& name, const std::string& script) const {
        const std::string noting = "#!/bin/sh\necho " + name + " \"$*\" >>" + folder / "calls\n";
        fs::permissions(folder.write("bin/" + name, noting + script), fs::perms::owner_all);
    }
    void add_conda(const std::string& name) const { stand_in(name, R"(mkdir -p "$5")"); }

    /// Leaves what the stand-ins noted in `calls`.
    Finished dev(const std::string& words) {
        folder.write("calls", "");
        const Finished finished = Process({"env", "-i", "PATH=" + folder / "bin", "bash", "-c",
                                           "bash $0 " + words, folder / "dev"})
                                      .wait();
        calls = read_file(folder / "calls");
        return finished;
    }

    const TempFolder folder;
    std::string calls;
};

TEST_F(Dev, TakesCondaForgeWhereThereIsNoAptAndAsksItOnlyOnce) {
    add_conda("mamba");
    EXPECT_EQ(dev("build").code, 0);
    EXPECT_THAT(calls, HasSubstr("mamba create --yes --quiet --prefix " + folder / ".conda/env" +
                                 " --override-channels --channel conda-forge clangxx=19"));
    EXPECT_THAT(calls, HasSubstr("-DCMAKE_PREFIX_PATH=" + folder / ".conda/env"));
    EXPECT_EQ(fs::read_symlink(folder / "build"), "build-conda");

    EXPECT_EQ(dev("build").code, 0);
    EXPECT_THAT(calls, Not(HasSubstr("mamba")));
    EXPECT_EQ(dev("test").code, 0);
    EXPECT_THAT(calls, HasSubstr("mamba install"));
    EXPECT_THAT(calls, HasSubstr("ctest --test-dir " + folder / "build-conda"));
}

TEST_F(Dev, TakesCondaForgeWhereAptLacksAPackage) {
    add_conda("micromamba");
    stand_in("apt-get", R"([ "$1" = update ])");
    EXPECT_EQ(dev("build").code, 0);
    EXPECT_THAT(calls, HasSubstr("micromamba create"));
    EXPECT_THAT(calls, Not(HasSubstr("apt-get install -y")));
}

TEST_F(Dev, PrefersDebiansPackagesUnlessToldOtherwise) {
    add_conda("conda");
    stand_in("apt-get", "");
    EXPECT_EQ(dev("build").code, 0);
    EXPECT_THAT(calls, HasSubstr("apt-get install -y"));
    EXPECT_THAT(calls, Not(HasSubstr("conda")));

    EXPECT_EQ(dev("--conda build").code, 0);
    EXPECT_THAT(calls, HasSubstr("conda create"));
    EXPECT_THAT(calls, Not(HasSubstr("apt-get")));
    EXPECT_FALSE(fs::is_symlink(folder / "build"));
}

TEST_F(Dev, StopsAndSaysWhyWithoutCondaOrWhenItFails) {
    const Finished without = dev("--conda run ttp");
    EXPECT_EQ(without.code, 3);
    EXPECT_THAT(without.err, HasSubstr("micromamba is one file that needs no root"));
    stand_in("conda", "exit 1");
    EXPECT_NE(dev("build").code, 0);
    EXPECT_THAT(calls, Not(HasSubstr("cmake -")));
}

TEST(CondaRecipe, HasTheVersionAndThePackagesOfTheCheckout) {
    const std::string recipe = read_file(source_dir() / "packaging/conda/recipe.yaml");
    EXPECT_THAT(recipe, HasSubstr("version: " COEVO_VERSION "\n"));
    const std::set<std::string> for_developers{"ccache", "cpp-httplib", "gmock", "gtest",
                                               "rapidcheck"};
    std::istringstream lines(read_file(source_dir() / "packaging/conda-packages.txt"));
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with("build: ")) continue;
        std::istringstream packages(line.substr(line.find(' ')));
        for (std::string package; packages >> package;) {
            if (for_developers.contains(package)) continue;
            const std::size_t equals = package.find('=');
            if (equals != std::string::npos) package = package.replace(equals, 1, " ") + ".*";
            EXPECT_THAT(recipe, HasSubstr("- " + package + "\n"));
        }
    }
}

}  // namespace
}  // namespace coevo::test

#include <gmock/gmock.h>

#include <sstream>

#include "base/files.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::AnyOf;
using testing::Each;
using testing::HasSubstr;
using testing::StartsWith;

const std::string awkward_pair = source_dir() / "tests/export/awkward";

std::vector<std::string> lines_of(const std::string& text) {
    std::istringstream in(text);
    std::vector<std::string> lines;
    for (std::string line; std::getline(in, line);) lines.push_back(line);
    return lines;
}

/// Works as a user does: with shell commands, in a folder outside the checkout.
class Export : public testing::Test {
protected:
    Finished attempt(const std::string& script) const {
        return Process({"bash", "-euo", "pipefail", "-c", "cd \"$HERE\"\n" + script},
                       {"HERE=" + folder.path().string(), "COEVO=" + program(),
                        "SOURCE=" + source_dir().string(), "AWKWARD=" + awkward_pair})
            .wait();
    }

    /// Its standard output. It must succeed.
    std::string shell(const std::string& script) const {
        const Finished finished = attempt(script);
        EXPECT_EQ(finished.code, 0) << script << "\n" << finished.out << finished.err;
        return finished.out;
    }

    /// Runs `script` with the wrapper in lib/ imported as `coevo`.
    std::string python(const std::string& problem, const std::string& script) const {
        folder.write("script.py", "import coevo_" + problem + " as coevo\n" + script);
        return shell("PYTHONPATH=lib python3 script.py");
    }

    TempFolder folder;
};

struct Kind {
    std::string name;
    std::string problem;  ///< As an argument.
};

class EveryKind : public Export, public testing::WithParamInterface<Kind> {};

TEST_P(EveryKind, TheLibraryStandsAloneAndSolvesAsTheProgramDoes) {
    const auto& [name, problem] = GetParam();
    const std::string library = "lib/libcoevo_" + name + ".so";
    const Finished exported = attempt("$COEVO export seed --out lib --json --problem " + problem);
    ASSERT_EQ(exported.code, 0) << exported.err;
    EXPECT_THAT(exported.out, HasSubstr('"' + library + '"'));
    EXPECT_THAT(exported.err, HasSubstr("no sandbox"));
    EXPECT_THAT(lines_of(shell("nm -Dj --defined-only " + library)),
                Each(AnyOf(StartsWith("coevo_" + name), "coevo_last_error", "coevo_error_text")));
    std::vector<std::string> allowed{"libstdc++.so.6", "libm.so.6", "libgcc_s.so.1", "libc.so.6",
                                     "ld-linux-x86-64.so.2"};
#if !__GLIBC_PREREQ(2, 34)  // From then on these are part of libc.
    allowed.insert(allowed.end(), {"libpthread.so.0", "libdl.so.2"});
#endif
    EXPECT_THAT(lines_of(shell("objdump -p " + library + " | awk '/NEEDED|PATH/ {print $2}'")),
                Each(testing::AnyOfArray(allowed)));

    const std::string claimed =
        shell("cc -std=c99 -Wall -Wextra -Werror lib/example.c -Llib -lcoevo_" + name +
              " -o example && LD_LIBRARY_PATH=lib ./example lib/instance.* start.sol 0.001");
    EXPECT_EQ(shell("$COEVO eval lib/instance.* start.sol --problem " + problem),
              "feasible, " + claimed);

    const std::string solve =
        "$COEVO solve lib/instance.* --pair lib/operators --jobs 1 --seed 7 "
        "--work 30000000 --problem " +
        problem;
    shell(solve + " --out cold.sol\n" + solve + " --out warm.sol --start start.sol");
    python(name, R"(
import json
check = json.load(open("lib/manifest.json"))["check"]
instance = coevo.Instance.from_file("lib/" + check["instance"])
assert instance.solve(work=check["work"], seed=check["seed"]).objective == check["objective"]
assert instance.solve(work=30_000_000, seed=7).text == open("cold.sol").read()
start = instance.solution_from_file("start.sol")
assert instance.solve(work=30_000_000, seed=7, start=start).text == open("warm.sol").read()

import multiprocessing
with multiprocessing.get_context("fork").Pool(1) as pool:
    found = pool.apply(instance.solve, (), dict(work=30_000_000, seed=7, start=start))
assert found.text == open("warm.sol").read() and instance.evaluate(found) == found.objective
)");
}

INSTANTIATE_TEST_SUITE_P(Problems, EveryKind,
                         testing::Values(Kind{"ttp", "ttp"}, Kind{"tpp", "tpp"},
                                         Kind{"lrp", "$SOURCE/data/examples/location-routing"}),
                         [](const auto& info) { return info.param.name; });

TEST_F(Export, TwoLibrariesWorkSideBySideAndExplainBadArguments) {
    shell(R"(
        for problem in ttp tpp; do $COEVO export seed --problem $problem --out $problem; done
        cc -I. "$SOURCE/tests/export/side_by_side.c" -Lttp -Ltpp -lcoevo_ttp -lcoevo_tpp -o both
        LD_LIBRARY_PATH=ttp:tpp ./both
        PYTHONPATH=ttp:tpp python3 "$SOURCE/tests/export/side_by_side.py")");
}

TEST_F(Export, EveryCallStartsFreshThoughOperatorsUseGlobalsAndThreadsOverlap) {
    shell(R"($COEVO export "$AWKWARD" --out lib --cpu native
             $COEVO solve lib/instance.ttp --pair "$AWKWARD" --jobs 1 --work 20000000 --out a.sol)");
    python("ttp", R"(
import concurrent.futures, os, threading
instance = coevo.Instance.from_file("lib/instance.ttp")
expected = open("a.sol").read()
assert instance.solve(work=20_000_000, seed=2).text != expected

def resources():
    return len(os.listdir("/proc/self/fd")), open("/proc/self/maps").read().count("coevo-search")

before = resources()
meeting = threading.Barrier(3)
def solve(_):
    met = []
    def meet(seconds, objective):
        if not met:
            met.append(meeting.wait(60))
    return instance.solve(work=20_000_000, progress=meet).text

with concurrent.futures.ThreadPoolExecutor(3) as pool:
    assert list(pool.map(solve, range(6))) == [expected] * 6
assert resources() == before
)");
}

TEST_F(Export, WhatAnOperatorSeesOfMemoryIsTheSameInEveryCallAndInTheProgram) {
    shell(R"(cp -r "$SOURCE/tests/export/observant" pair
             $COEVO export pair --out lib
             $COEVO generate ttp --size 200 --out large
             mv large/*.ttp large.ttp
             $COEVO solve large.ttp --pair pair --jobs 1 --work 20000000 --out a.sol)");
    const std::string solved = python("ttp", R"(
import concurrent.futures
instance = coevo.Instance.from_file("large.ttp")
first = instance.solve(work=20_000_000).text
with concurrent.futures.ThreadPoolExecutor(3) as pool:
    assert set(pool.map(lambda _: instance.solve(work=20_000_000).text, range(6))) == {first}
print(first, end="")
)");
#ifndef COEVO_SANITIZE  // There the program's children keep ASan's heap.
    EXPECT_EQ(solved, read_file(folder / "a.sol"));
#endif
}

TEST_F(Export, AProcessMayForkWhileOtherThreadsSolve) {
    shell("$COEVO export seed --problem ttp --out lib");
    python("ttp", R"(
import os, signal, threading
instance = coevo.instance_from_arrays([(0, 0), (4, 0), (4, 3)], [(9, 1, 2)], capacity=1, rent=1)
expected = instance.solve(work=1000).text
done = threading.Event()

def keep_solving():
    while not done.is_set():
        instance.solve(work=1000)

threads = [threading.Thread(target=keep_solving, daemon=True) for _ in range(2)]
for thread in threads:
    thread.start()
for _ in range(150):
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        os._exit(instance.solve(work=1000).text != expected)
    assert os.waitpid(child, 0)[1] == 0
done.set()
for thread in threads:
    thread.join()
)");
}

TEST_F(Export, AFailingOperatorLeavesTheBestSolutionAndAWarning) {
    shell("$COEVO export \"$AWKWARD\" --out lib");
    EXPECT_THAT(lines_of(python("ttp", R"(
import warnings
for size in 33, 34, 35:
    cities = [(city * 37 % 101, city * 11 % 53) for city in range(size)]
    instance = coevo.instance_from_arrays(cities, [(1000, 1, 5)], capacity=1, rent=0.01)
    with warnings.catch_warnings(record=True) as caught:
        assert instance.solve(work=20_000_000).objective > 0
    print(caught[0].message)
)")),
                testing::ElementsAre("operator 0 failed: thirty-three",
                                     HasSubstr("far past its share"), HasSubstr("env.item is -1")));
}

TEST_F(Export, TheCMakeProjectRebuildsTheLibraryForTimeBudgets) {
    EXPECT_THAT(shell(R"(
        $COEVO export "$AWKWARD" --out lib
        CC=gcc CXX=g++ cmake -S lib -B build -G Ninja -DCMAKE_BUILD_TYPE=None
        cmake --build build --parallel 2
        cp build/libcoevo_ttp.so lib
        build/example lib/instance.ttp a.sol 0.1
        $COEVO eval lib/instance.ttp a.sol)"),
                HasSubstr("time budgets only"));
    EXPECT_THAT(python("ttp", R"(
instance = coevo.Instance.from_file("lib/instance.ttp")
for seed in 1, 2:
    instance.solve(0.05, seed=seed)
assert "coevo-search" not in open("/proc/self/maps").read()
try:
    instance.solve(work=1000)
except coevo.Error as error:
    print(error)
)"),
                HasSubstr("without the work meter"));
}

TEST_F(Export, TheManifestNamesTheRunItsWriterAndItsScores) {
    shell(R"($COEVO run ttp --out run --generations 1 --jobs 1 --json > run.json --set \
                 population=3 prune=1 train_count=2 validation_count=2 test_count=2 sizes=20 work=2e6
             $COEVO export run --out lib)");
    python("ttp", R"(
import json
manifest, run = json.load(open("lib/manifest.json")), json.load(open("run.json"))
assert manifest["run"]["name"] == "run" and manifest["writer"] == "composer", manifest
assert manifest["scores"]["test"]["best_pair"] == run["test"]["best_pair"], manifest
assert manifest["cpu"] == "x86-64"
)");
}

TEST_F(Export, AFolderChangesAsAWholeOrNotAtAllAndKeepsTheUsersFiles) {
    shell(R"($COEVO export seed --problem tpp --out lib
             mkdir lib/mine && echo notes > lib/mine/notes.txt
             cp -r lib before
             cp -r "$AWKWARD" bad && sed -i 's/if (n < 4) return tour/return {}/' bad/route.cpp)");
    const Finished refused = attempt("$COEVO export bad --out lib");
    EXPECT_EQ(refused.code, 1);
    EXPECT_THAT(refused.err, HasSubstr("route operator of bad is rejected at the feasibility"));
    EXPECT_EQ(
        attempt("ulimit -f 50; trap '' XFSZ; $COEVO export seed --problem ttp --out lib").code, 3);
    shell("diff -r before lib");

    shell("$COEVO export seed --problem ttp --out lib/");
    EXPECT_EQ(read_file(folder / "lib/mine/notes.txt"), "notes\n");
    EXPECT_TRUE(fs::exists(folder / "lib/libcoevo_ttp.so"));
    EXPECT_FALSE(fs::exists(folder / "lib/libcoevo_tpp.so"));
    EXPECT_EQ(shell("ls -A"), "bad\nbefore\nlib\n");
}

TEST_F(Export, BadUsageIsExplainedAndWritesNothing) {
    folder.write("papers/thesis.txt", "words");
    for (const auto& [arguments, words] : std::vector<std::pair<std::string, std::string>>{
             {"seed --out lib", "--problem"},
             {"seed --problem ttp --out papers", "neither empty nor an earlier export"},
             {"seed --problem ttp --out papers/thesis.txt", "not a folder"},
             {"seed --problem ttp --out lib --cpu z80", "unknown CPU"}}) {
        const Finished finished = attempt("$COEVO export " + arguments);
        EXPECT_EQ(finished.code, 2) << arguments;
        EXPECT_THAT(finished.err, HasSubstr(words));
    }
    EXPECT_EQ(shell("find . -mindepth 1"), "./papers\n./papers/thesis.txt\n");
}

}  // namespace
}  // namespace coevo::test

#include "jit/cache.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "jit/linked_object.hpp"
#include "tests/jit/workbench.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

TEST(Fingerprint, IgnoresCommentsAndLayoutAndNothingElse) {
    const auto fingerprint = [](const std::string& body) {
        return accepted(step(body)).fingerprint;
    };
    const std::string plain = fingerprint("return {1 + 2};");
    EXPECT_EQ(fingerprint("// why\r\nreturn/**/{ 1+2\n};"), plain);
    EXPECT_NE(fingerprint("return {1 + 3};"), plain);
    EXPECT_NE(fingerprint("return {1\n#define A + 2\n};"),
              fingerprint("return {1\n#define A\n+ 2};"));
}

/// A unit that reads a header from its folder, with a cache of its own.
class Units : public testing::Test {
protected:
    Units() { folder.write("problem/value.hpp", "inline int value() { return 7; }"); }

    jit::Compiled compile(const fs::path& cache) const {
        return jit::Compiler({resource_dir(), cache}).compile_unit(unit, {.metered = false});
    }
    jit::Object object() const { return std::get<jit::Object>(compile(folder / "cache")); }

    static int answer(const jit::LinkedObject& linked) {
        return reinterpret_cast<int (*)()>(linked.find("answer"))();
    }
    static int initialised_answer(const jit::Object& object) {
        const jit::LinkedObject linked(object.bytes);
        linked.initialise();
        return answer(linked);
    }

    TempFolder folder;
    jit::Unit unit{"scorer.cpp",
                   "#include \"value.hpp\"\nvolatile int step = 1; int calls = 0;\n"
                   "int start = (calls += step, value());\n"
                   "extern \"C\" int answer() { return start * calls; }\n"
                   "extern \"C\" int unwanted() { return 0; }",
                   folder / "problem",
                   {"answer"}};
};

TEST_F(Units, LinkingRunsNothingAndInitialisersRunOnce) {
    const jit::LinkedObject linked(object().bytes);
    EXPECT_EQ(answer(linked), 0);
    linked.initialise();
    linked.initialise();
    EXPECT_EQ(answer(linked), 7);
    EXPECT_EQ(linked.find("unwanted"), nullptr);
}

TEST_F(Units, ErrorsNameTheFileAndLine) {
    unit.symbols = {"absent"};
    EXPECT_EQ(std::get<Rejection>(compile(folder / "cache")).stage, "interface");
    folder.write("problem/value.hpp", "\ninline int value() { return seven; }");
    EXPECT_THAT(std::get<Rejection>(compile(folder / "cache")).message,
                testing::StartsWith("value.hpp:2:29: error:"));
}

TEST_F(Units, AMissingSymbolIsNamedWhenLinking) {
    unit.source = "extern \"C\" int nowhere(); extern \"C\" int answer() { return nowhere(); }";
    EXPECT_THAT([&] { jit::LinkedObject linked(object().bytes); },
                testing::ThrowsMessage<OutsideError>(HasSubstr("nowhere")));
    EXPECT_THROW(jit::LinkedObject("not an object"), OutsideError);
}

TEST_F(Units, TheCacheAnswersUntilAnIncludedFileChanges) {
    EXPECT_FALSE(object().cached);
    EXPECT_TRUE(object().cached);
    folder.write("problem/value.hpp", "inline int value() { return 8; }");
    EXPECT_EQ(initialised_answer(object()), 8);
}

TEST_F(Units, ADamagedEntryIsRebuilt) {
    const std::string sound = object().bytes;
    const fs::path entry = fs::directory_iterator(folder / "cache/jit")->path();
    std::string flipped = read_file(entry);
    flipped[100] ^= 1;
    for (const std::string& damaged : {flipped, flipped.substr(0, 50), std::string()}) {
        write_file(entry, damaged);
        const jit::Object rebuilt = object();
        EXPECT_FALSE(rebuilt.cached);
        EXPECT_EQ(rebuilt.bytes, sound);
        EXPECT_TRUE(object().cached);
    }
}

TEST_F(Units, AnUnwritableCacheOnlyCostsTime) {
    const fs::path below_a_file = folder.write("file", "") + "/cache";
    EXPECT_EQ(initialised_answer(std::get<jit::Object>(compile(below_a_file))), 7);
}

TEST(Cache, DropsTheLeastRecentlyUsedEntriesBeyondItsLimit) {
    const TempFolder folder;
    jit::Cache cache(folder.path(), 3500);
    const std::string payload(1000, 'x');
    auto time = fs::file_time_type::clock::now() - std::chrono::hours(1);
    for (const char* key : {"a", "b", "c"}) {
        cache.store(key, {payload});
        fs::last_write_time(folder / key, time += std::chrono::minutes(1));
    }
    ASSERT_TRUE(cache.load("a"));
    cache.store("d", {payload});
    EXPECT_FALSE(cache.load("b"));
    for (const char* key : {"a", "c", "d"}) EXPECT_TRUE(cache.load(key)) << key;
}

TEST(Cache, ConcurrentBuildersBuildAnEntryOnce) {
    const TempFolder folder;
    std::atomic<int> builds = 0;
    std::vector<std::jthread> builders;
    for (int count = 0; count < 4; ++count)
        builders.emplace_back([&] {
            jit::Cache cache(folder.path(), 1000);
            cache.exclusively({}, [&] {
                if (cache.load("header")) return;
                ++builds;
                std::this_thread::sleep_for(std::chrono::milliseconds(30));
                cache.store("header", {"bytes"});
            });
        });
    builders.clear();
    EXPECT_EQ(builds, 1);
}

TEST(PrecompiledHeader, FollowsTheProblemsHeader) {
    const TempFolder folder;
    ProblemSpec spec = toy_spec();
    const std::string sound = read_file(spec.header);
    spec.header = folder.write("toy.hpp", sound);
    jit::Compiler own({resource_dir(), folder / "cache"});
    const std::string source = step("return input;");
    EXPECT_TRUE(std::holds_alternative<jit::Object>(own.compile_operator(spec, 0, source)));
    folder.write("toy.hpp", "\nmistake\n" + sound);
    EXPECT_THAT([&] { own.compile_operator(spec, 0, source); },
                testing::ThrowsMessage<InputError>(HasSubstr("\ntoy.hpp:2:1: error")));
}

}  // namespace
}  // namespace coevo::test

#include <gtest/gtest.h>

#include <sstream>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;

const std::vector<std::string> commands{"bench",  "check",    "compare", "doctor", "eval",
                                        "export", "generate", "new",     "report", "resume",
                                        "run",    "show",     "solve"};

bool has(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

Finished shell(const TempFolder& folder, const std::string& script,
               const std::vector<std::string>& environment = {}) {
    return Process({"bash", "-exc", "cd '" + folder.path().string() + "'\n" + script}, environment)
        .wait();
}

TEST(Commands, EachHasAnExampleAManualSectionAndADocumentedSetOfFlags) {
    const std::string manual = run_program({"--manual"}).out;
    const std::string page = read_file(source_dir() / "docs/commands.md");
    for (const std::string& command : commands) {
        const Finished help = run_program({command, "--help"});
        EXPECT_EQ(help.code, 0);
        EXPECT_TRUE(has(help.out, "Example:\n  coevo-jit " + command)) << help.out;
        EXPECT_TRUE(has(manual, ".SS " + command + "\n")) << command;
        std::istringstream lines(help.out);
        for (std::string line; std::getline(lines, line);)
            if (line.starts_with("  --")) {
                EXPECT_TRUE(has(page, line.substr(2, line.find(' ', 2) - 2))) << command << line;
            }
    }
    EXPECT_EQ(run_program({"--version"}).out, "coevo-jit " COEVO_VERSION "\n");
}

TEST(Commands, BadUsageExitsWithTwoAndNamesTheCause) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"frobnicate"}, "frobnicate"},
        {{"eval", "only-one"}, "SOLUTION"},
        {{"eval", "absent.ttp", "absent.sol"}, "absent.ttp: cannot read"},
        {{"solve", "a.ttp", "--time", "nan"}, "not a finite number"},
        {{"solve", "a.ttp", "--seed", "-1"}, "not a whole number"},
        {{"generate", "tsp", "--out", "never"}, "ttp, tpp"}};
    for (const auto& [arguments, cause] : cases) {
        const Finished finished = run_program(arguments);
        EXPECT_EQ(finished.code, 2) << cause;
        EXPECT_TRUE(has(finished.err, cause)) << finished.err;
        EXPECT_EQ(finished.out, "");
    }
}

TEST(Commands, AClosedPipeIsNoErrorButAFullDiskIs) {
    const TempFolder temp;
    const auto help_after = [&](const std::string& redirection) {
        const std::string script = redirection + R"( && exec "$0" --help)";
        return Process({"sh", "-c", script, program(), temp / "pipe"}).wait();
    };
    const Finished unread = help_after(R"(mkfifo "$1" && exec 3<>"$1" >"$1" 3<&-)");
    EXPECT_EQ(unread.code, 0);
    EXPECT_EQ(unread.err, "");
    const Finished full = help_after("exec >/dev/full");
    EXPECT_EQ(full.code, 3);
    EXPECT_EQ(full.err, "error: cannot write to standard output\n");
}

TEST(Commands, BashCompletesCommandsAndFlags) {
    const TempFolder folder;
    folder.write("completion", run_program({"--completion"}).out);
    const Finished finished = shell(folder, R"(source completion
        COMP_WORDS=(coevo-jit res) COMP_CWORD=1; _coevo_jit; echo "${COMPREPLY[@]}"
        COMP_WORDS=(coevo-jit solve --tr) COMP_CWORD=2; _coevo_jit; echo "${COMPREPLY[@]}")");
    EXPECT_EQ(finished.out, "resume\n--trace\n") << finished.err;
}

TEST(Commands, GenerateRepeatsForASeed) {
    const TempFolder folder;
    const Finished finished = shell(folder, R"sh(for problem in ttp tpp; do
        for set in a:1 b:1 c:2; do
            "$PROGRAM" generate $problem --out ${set%:*} --size 20 --count 3 --seed ${set#*:}
        done; done
        diff -r a b; test "$(ls a | wc -l)" = 6
        test "$(cat a/* | cksum)" != "$(cat c/* | cksum)")sh",
                                    {"PROGRAM=" + program()});
    EXPECT_EQ(finished.code, 0) << finished.err;
}

/// The lines of the README's shell blocks that call the program, with the run cut short.
std::string readme_script() {
    std::istringstream lines(read_file(source_dir() / "README.md"));
    std::string script;
    bool in_block = false;
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("```")) in_block = !in_block;
        if (line.starts_with("./dev run ")) line.replace(0, 5, "coevo-jit");
        if (!in_block || !line.starts_with("coevo-jit ")) continue;
        line = line.substr(0, line.find(" #"));
        script += line + (line.starts_with("coevo-jit run ") ? " --config small.toml\n" : "\n");
    }
    return script;
}

/// Release 1 recorded the replies, on other generated instances, so its scores do not repeat.
TEST(Replay, AModelsRecordedRepliesGiveTheSameOperatorsAndOnOneBuildTheSameHistory) {
    const TempFolder folder;
    fs::copy(source_dir() / "tests/fixtures/model-run", folder / "recorded");
    for (const auto& [from, to] : {std::pair("recorded", "first"), std::pair("first", "second")}) {
        const Finished finished =
            run_program({"run", "ttp", "--llm", "replay:" + folder / from, "--out", folder / to});
        ASSERT_EQ(finished.code, 0) << finished.err;
    }
    EXPECT_EQ(read_file(folder / "second/history.csv"), read_file(folder / "first/history.csv"));
    // Written on another occasion, so it shows that the history is the same on every machine.
    EXPECT_EQ(read_file(folder / "first/history.csv"),
              read_file(source_dir() / "tests/fixtures/model-run-replayed.csv"));
    const RunRecord recorded(folder / "recorded");
    const RunRecord replayed(folder / "first");
    for (const int written : {7, 8, 9, 10})
        EXPECT_EQ(replayed.find_operator(written).value().source,
                  recorded.find_operator(written).value().source);
}

TEST(Manual, TheExampleOperatorPassesValidation) {
    const TempFolder folder;
    const std::string page = read_file(source_dir() / "docs/operators.md");
    const std::size_t begin = page.find("// route.cpp");
    const std::string source = page.substr(begin, page.find("```", begin) - begin);
    const Finished finished = run_program({"check", "ttp", folder.write("route.cpp", source)});
    EXPECT_EQ(finished.code, 0) << finished.out << finished.err;
}

TEST(Installed, AMovedTreeRunsTheReadme) {
    const TempFolder folder;
    const Finished installed =
        Process({"cmake", "--install", binary_dir(), "--prefix", folder / "first"}).wait();
    ASSERT_EQ(installed.code, 0) << installed.err;
    const fs::path tree = folder / "moved tree";
    fs::rename(folder / "first", tree);
    for (const auto& entry : fs::recursive_directory_iterator(tree))
        EXPECT_FALSE(entry.is_symlink()) << entry.path();
    EXPECT_TRUE(fs::exists(tree / "share/man/man1/coevo-jit.1"));

    folder.write("small.toml", R"(generations = 0
        instances = {train_count = 2, validation_count = 2, test_count = 2, sizes = [20]}
        trajectory = {work = 300000, min_cases = 2}
        breeding = {population = 3, prune = 1})");
    const std::string script = readme_script();
    ASSERT_TRUE(has(script, "coevo-jit run ttp") && has(script, "coevo-jit export")) << script;
    const Finished finished = shell(folder, "PATH=\"$PWD/moved tree/bin:$PATH\"\n" + script,
                                    {"XDG_CACHE_HOME=" + folder / "cache"});
    EXPECT_EQ(finished.code, 0) << finished.err;
    EXPECT_FALSE(fs::is_empty(folder / "cache/coevo-jit"));
}

}  // namespace
}  // namespace coevo::test

#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "tests/jit/workbench.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

void expect_refusal(const std::string& source, const std::string& stage, const std::string& words) {
    const Rejection rejection = refusal(source);
    EXPECT_EQ(rejection.stage, stage) << source << "\n" << rejection.message;
    EXPECT_THAT(rejection.message, HasSubstr(words)) << source;
}

TEST(CompileStage, GivesTheOperatorsOwnLineAndQuotesIt) {
    const Rejection rejection = refusal(step("int a = 0;\n  return env.missing(a);"));
    EXPECT_EQ(rejection.stage, "compile");
    EXPECT_EQ(rejection.message,
              "step.cpp:3:14: error: no member named 'missing' in 'toy::FastEnv'\n"
              "    return env.missing(a);");
}

TEST(CompileStage, PlacesLibraryErrorsAtTheirUseAndNamesNoLocalPath) {
    const Rejection rejection =
        refusal(step("std::vector<Item> items(2);\n"
                     "std::sort(items.begin(), items.end());\nenv.tool(1);"));
    EXPECT_THAT(rejection.message, HasSubstr("step.cpp:3:"));
    EXPECT_THAT(rejection.message, HasSubstr("toy.hpp:"));
    EXPECT_THAT(rejection.message, Not(HasSubstr("/")));
    EXPECT_LT(rejection.message.size(), 3000U);
}

TEST(CompileStage, RefusesWhatIsDeclaredButNeverDefined) {
    expect_refusal("double guess(int);\n" + step("return {guess(1)};"), "compile",
                   "never defines guess");
}

TEST(CompileStage, SurvivesBlowUpsAndACompilerCrash) {
    expect_refusal("template <int n> struct A : A<n + 1> {}; A<0> a;", "compile",
                   "recursive template");
    expect_refusal("constexpr int f() { for (;;) {} return 0; } constexpr int x = f();", "compile",
                   "constant expression");
    expect_refusal("#pragma clang __debug crash\n", "compile", "crashed");
    expect_refusal(std::string(2 << 20, ' '), "compile", "1 MiB");
    EXPECT_EQ(refusal(step("return input;")).stage, "accepted");
}

TEST(InterfaceStage, SaysWhatToDefine) {
    const std::string wanted = "`Values step_operator(const Values& input, FastEnv& env)`";
    expect_refusal("", "interface", wanted);
    expect_refusal("\nint step_operator(int a) { return a; }", "interface",
                   "step.cpp:2: step_operator has the type `int (int)`");
    expect_refusal("int step_operator = 3;", "interface", wanted);
    expect_refusal(
        "Values a(const Values& v, FastEnv&) { return v; }\n"
        "Values b(const Values& v, FastEnv&) { return v; }",
        "interface", "both a and b");
}

TEST(PolicyStage, RefusesAssemblyAndMachineInstructions) {
    expect_refusal(step("asm volatile(\"nop\"); return input;"), "policy", "step.cpp:2: assembly");
    expect_refusal("asm(\"nop\");\n" + step("return input;"), "policy", "assembly");
    expect_refusal("int other() asm(\"getpid\");\n" + step("return input;"), "policy", "assembly");
    expect_refusal("[[gnu::section(\".init_array\")]] int x;\n" + step("return input;"), "policy",
                   "section");
    expect_refusal(step("return {1.0 * __builtin_ia32_rdtsc()};"), "policy", "rdtsc");
}

TEST(PolicyStage, RefusesForeignFilesWithoutShowingThem) {
    const TempFolder folder;
    const std::string file = folder.write("private.txt", "confidential words");
    for (const std::string& line :
         {"#include \"" + file + "\"", "#embed \"" + toy_spec().header.string() + "\"",
          std::string("#include <sys/socket.h>")}) {
        const Rejection rejection = refusal(line + "\n" + step("return input;"));
        EXPECT_EQ(rejection.stage, "policy") << line;
        EXPECT_THAT(rejection.message, StartsWith("step.cpp:1: "));
        EXPECT_THAT(rejection.message, Not(HasSubstr("confidential")));
    }
    const auto probe =
        accepted(step("#if __has_include(\"" + file + "\")\nreturn {1};\n#endif\nreturn {0};"));
    EXPECT_EQ(call(probe).output, toy::Values{0});
}

TEST(PolicyStage, RefusesSymbolsOutsideTheAllowList) {
    expect_refusal(step("fopen(\"a\", \"r\"); system(\"true\"); exit(0);"), "policy",
                   "exit, fopen, system");
    expect_refusal(step("std::ofstream(\"a\") << 1; return input;"), "policy", "ofstream");
    expect_refusal(step("std::thread([] {}).join(); return input;"), "policy", "std::thread");
    expect_refusal("extern \"C\" int socket(int, int, int);\nint s = socket(0, 0, 0);\n" +
                       step("return input;"),
                   "policy", "socket");
}

TEST(PolicyStage, LimitsStaticMemory) {
    const auto table = [](const std::string& rows) {
        return "double table[" + rows + "][5000];\n" + step("return {++table[input.size()][1]};");
    };
    EXPECT_EQ(refusal(table("5000")).stage, "accepted");
    expect_refusal(table("5000000"), "policy", "256 MiB");
}

TEST(PolicyStage, KeepsOperatorsAwayFromTheMeter) {
    expect_refusal(step("coevo_meter.used = 0; return input;"), "policy",
                   "step.cpp:2: 'coevo_meter'");
    expect_refusal(step("[] { coevo::charge(-9); }(); return input;"), "policy", "'charge'");
    expect_refusal("extern \"C\" void coevo_meter_alarm() {}\n" + step("return input;"), "policy",
                   "work meter");
}

TEST(Options, NoToolsHidesWhatTheHeaderGuards) {
    EXPECT_THAT(refusal(step("return {1.0 * env.tool()};"), {.no_tools = true}).message,
                HasSubstr("no member named 'tool'"));
}

TEST(Options, AnUnknownCpuIsAnInputError) {
    EXPECT_THROW(refusal(step("return input;"), {.cpu = "z80"}), InputError);
}

}  // namespace
}  // namespace coevo::test

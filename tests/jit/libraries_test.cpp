// Operators under the C and C++ libraries of this machine, and under what newer ones do.
#include <gmock/gmock.h>

#include <coevo/runtime.hpp>
#include <cstdlib>

#include "jit/toolchain.hpp"
#include "tests/jit/workbench.hpp"

// What a C library would define for a later standard.
extern "C" COEVO_API long __isoc2y_strtol(const char* text, char** end, int base) {
    return std::strtol(text, end, base);
}
extern "C" COEVO_API int __isoc2y_fscanf() {
    return 0;
}

namespace coevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Libraries, OperatorsGetTheHeadersThatTheProgramWasBuiltWith) {
    EXPECT_THAT(call(accepted(step("return {_GLIBCXX_RELEASE, __GLIBC_MINOR__, EDOM};"))).output,
                ElementsAre(_GLIBCXX_RELEASE, __GLIBC_MINOR__, EDOM));
    EXPECT_THAT(jit::toolchain().packages, HasSubstr(std::to_string(_GLIBCXX_RELEASE)));
}

TEST(Libraries, NumbersCanBeParsedAndFormatted) {
    const auto object = accepted(step(R"(
        const std::string text = std::to_string(int(input[0]));
        int scanned = 0;
        std::sscanf(text.c_str(), "%d", &scanned);
        const auto& marks = std::use_facet<std::numpunct<char>>(std::locale());
        #ifdef __cpp_lib_format
        const std::string formatted = std::format("{:L}.{:.0f}", scanned, input[1]);
        #else
        const std::string formatted = text + marks.decimal_point() + "5";
        #endif
        const auto shared = std::make_shared<double>(std::stod(formatted));
        return {1.0 * std::strtol(text.c_str(), nullptr, 16), 1.0 * std::stoull(text),
                *std::shared_ptr<double>(shared)};)"));
    EXPECT_THAT(call(object, {12, 5}).output, ElementsAre(18, 12, 12.5));
}

TEST(Libraries, AVariantOfAFunctionIsAllowedOnlyIfTheFunctionIs) {
    const std::string declared = R"(extern "C" {
        long __isoc2y_strtol(const char*, char**, int);
        int __isoc2y_fscanf(), __isoc99_scanf(), __isoc00_strtol(); })";
    EXPECT_THAT(
        call(accepted(declared + step("return {1.0 * __isoc2y_strtol(\"11\", 0, 2)};"))).output,
        ElementsAre(3));
    for (const std::string name : {"__isoc2y_fscanf", "__isoc99_scanf", "__isoc00_strtol"}) {
        const Rejection rejection = refusal(declared + step("return {1.0 * " + name + "()};"));
        EXPECT_EQ(rejection.stage, "policy");
        EXPECT_THAT(rejection.message, HasSubstr(name));
    }
}

}  // namespace
}  // namespace coevo::test

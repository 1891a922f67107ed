#include <gtest/gtest.h>

#include "base/files.hpp"
#include "env/problems.hpp"
#include "env/ttp/reader.hpp"
#include "tests/support/covering.hpp"
#include "tests/support/process.hpp"
#include "tests/ttp_search/cases.hpp"

namespace coevo::ttp {
namespace {

using test::Finished;
using test::run_program;

TEST(TtpProgram, EverySeedAndGrammarAlternativeCompilesAndSolvesAnySize) {
    const test::TempFolder folder;
    for (const Component& component : builtin_problem("ttp")->spec().components)
        folder.write(component.name + ".cpp", test::everything_of(component, "tour, packing, env"));
    Data free_ride = random_data(12, 30, 1);
    free_ride.rent = 0;
    Data no_room = random_data(12, 30, 1);
    no_room.capacity = 0;
    for (const Data& data : {random_data(1, 2, 0), random_data(2, 3, 0), random_data(3, 6, 0),
                             random_data(5, 0, 0), free_ride, no_room, random_data(40, 120, 2)}) {
        const std::string file = folder.write("thief.ttp", write_instance(data, "thief"));
        const Finished solved =
            run_program({"solve", file, "--pair", folder.path(), "--work", "4e7", "--json",
                         "--jobs", "1", "--out", folder / "best.sol"});
        ASSERT_EQ(solved.code, 0) << solved.err;
        EXPECT_NE(solved.out.find("\"faults\": []"), std::string::npos) << solved.out;
        EXPECT_EQ(run_program({"eval", file, folder / "best.sol"}).code, 0);
    }
}

TEST(TtpProgram, TheManualsOperatorIsValid) {
    const std::string manual = read_file(test::source_dir() / "docs/ttp.md");
    const std::size_t begin = manual.find("Tour route_operator");
    const std::string source = manual.substr(begin, manual.find("```", begin) - begin);
    const test::TempFolder folder;
    const Finished checked = run_program({"check", "ttp", folder.write("route.cpp", source)});
    EXPECT_EQ(checked.code, 0) << checked.out << checked.err;
}

}  // namespace
}  // namespace coevo::ttp

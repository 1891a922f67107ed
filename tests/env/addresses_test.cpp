#include <gmock/gmock.h>
#include <sys/personality.h>

#include <set>

#include "base/files.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

#ifndef COEVO_SANITIZE  // There children keep ASan's stack and heap.

bool randomisation_can_be_turned_off() {
    const int persona = personality(0xffffffff);
    const bool allowed = personality(persona | ADDR_NO_RANDOMIZE) != -1;
    personality(persona);
    return allowed;
}

// It fails with a message that lists addresses, once it is past the small instances of validation.
constexpr const char* address_lister = R"(
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    if (tour.size() != 777) return tour;
    static int a_static;
    std::ostringstream seen;
    try {
        throw std::runtime_error(std::string(99, 'x'));
    } catch (const std::exception& error) {
        for (const void* address : std::initializer_list<const void*>{
                 LIBRARY, &a_static, &seen, &error, error.what(), tour.data(), &env,
                 reinterpret_cast<const void*>(&route_operator)})
            seen << address << ' ';
    }
    throw std::runtime_error("sees " + seen.str() + "and no more");
})";

TEST(Addresses, DependNeitherOnWhatAWorkerDidBeforeNorOnTheEnvironment) {
    const TempFolder folder;
    const std::string library = randomisation_can_be_turned_off() ? "&std::cout" : "nullptr";
    folder.write("pair/route.cpp", "#define LIBRARY " + library + address_lister);
    folder.write("pair/pack.cpp", read_file(source_dir() / "tests/export/observant/pack.cpp"));
    run_program({"generate", "ttp", "--size", "777", "--out", folder / "files"});
    const std::string file = std::filesystem::directory_iterator(folder / "files")->path();
    // Each job has a seed of its own, and would construct another start.
    std::string tour = "[1";
    for (int city = 2; city <= 777; ++city) tour += "," + std::to_string(city);
    const std::string start = folder.write("start.sol", tour + "]\n[1]\n");

    std::set<std::string> lists;
    for (const int jobs : {1, 2, 3}) {
        // A single worker has validated the pair before it solves; of several, not all have.
        const std::string padded = folder.path().string() + std::string(500 * jobs, '/');
        const Finished solved = run_program(
            {"solve", file, "--pair", folder / "pair", "--out", folder / "a.sol", "--work", "1e7",
             "--jobs", std::to_string(jobs), "--start", start, "--json"},
            {"TMPDIR=" + padded});
        const std::size_t first = solved.out.find("sees 0");
        ASSERT_NE(first, std::string::npos) << solved.out << solved.err;
        lists.insert(solved.out.substr(first, solved.out.find("no more") - first));
    }
    EXPECT_THAT(lists, testing::SizeIs(1));
}

#endif

}  // namespace
}  // namespace coevo::test

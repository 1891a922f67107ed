#include <gmock/gmock.h>

#include <cstdlib>

#include "tests/store/old_runs.hpp"
#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using Words = std::vector<std::string>;

std::string generated(const std::string& problem, const TempFolder& folder) {
    output_of({"generate", problem, "--size", "20", "--out", folder / "instances"});
    return fs::directory_iterator(folder / "instances")->path();
}

void expect_a_search(const std::string& json) {
    EXPECT_GT(number_in(json, "iterations"), 0);
    EXPECT_THAT(json, HasSubstr(R"("faults": [])"));
}

struct OldRun {
    std::string name;
    std::string problem;  ///< Empty for the run's own.
    std::string scheme;
};

void PrintTo(const OldRun& run, std::ostream* out) {  // NOLINT(readability-identifier-naming)
    *out << run.name;
}

class Release1Run : public testing::TestWithParam<OldRun> {
protected:
    const TempFolder temp;
    const fs::path original = release_1() / "runs" / GetParam().name;
    const std::string run = copy_of_run(GetParam().name, temp);
};

TEST_P(Release1Run, ShowsSolvesAndExportsFromAReadOnlyFolder) {
    ASSERT_EQ(Process({"chmod", "-R", "a-w", run}).wait().code, 0);
    const auto output = [](Words words) {
        words.insert(words.begin(), program());
        const Finished finished = Process(bound_by_permissions(words)).wait();
        EXPECT_EQ(finished.code, 0) << words[1] << ": " << finished.err;
        return finished.out;
    };
    EXPECT_THAT(output({"show", run, "--json"}),
                HasSubstr(GetParam().name == "stopped" ? "interrupted" : "finished"));
    const Row last =
        rows_of(original,
                "SELECT CAST(id AS text), source, prompt, text FROM operators JOIN replies "
                "USING (request) ORDER BY id DESC")
            .at(0);
    const auto& id = std::get<std::string>(last[0]);
    EXPECT_THAT(output({"show", run, id}), HasSubstr(std::get<std::string>(last[1])));
    if (const auto& prompt = std::get<std::string>(last[2]); !prompt.empty()) {
        EXPECT_THAT(output({"show", run, id, "--prompt"}),
                    testing::AllOf(HasSubstr(prompt), HasSubstr(std::get<std::string>(last[3]))));
    }

    const std::string problem = GetParam().problem.empty() ? run + "/problem" : GetParam().problem;
    expect_a_search(output({"solve", generated(problem, temp), "--pair", run, "--work", "2e6",
                            "--jobs", "1", "--json"}));
    EXPECT_THAT(output({"export", run, "--out", temp / "library"}), HasSubstr(".so"));
    EXPECT_TRUE(content_of(run) == content_of(original));
}

TEST_P(Release1Run, ReportWritesItsPageAndNothingElse) {
    output_of({"report", run});
    auto content = content_of(run);
    EXPECT_THAT(content.extract("report.html").mapped(), HasSubstr("_operator("));
    EXPECT_TRUE(content == content_of(original));
}

TEST_P(Release1Run, ResumesUnderItsOwnMethodAndSaysThatTheBuildChanged) {
    // The script goes on from its fifth reply.
    const Finished finished =
        run_program({"resume", run, "--generations", "2", "--jobs", "1", "--json"},
                    {"CALLS=" + temp.write("calls", "\n\n\n\n"),
                     "PATH=" + release_1().string() + ":" + std::getenv("PATH")});
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_EQ(number_in(finished.out, "generations"), 2);
    EXPECT_THAT(finished.out, HasSubstr(R"("repeatable": false)"));
    EXPECT_THAT(finished.err, HasSubstr("another build of coevo-jit (release 1;"));
    EXPECT_THAT(read_file(run + "/config.toml"), HasSubstr("scheme = \"" + GetParam().scheme));

    for (const char* sql : {"SELECT request, generation, prompt, text FROM replies",
                            "SELECT id, source FROM operators",
                            "SELECT generation, leader, best, best_objective FROM generations"})
        EXPECT_THAT(rows_of(run, sql), testing::IsSupersetOf(rows_of(original, sql))) << sql;
    EXPECT_THAT(rows_of(run, "SELECT request FROM replies GROUP BY request HAVING count(*) > 1"),
                testing::IsEmpty())
        << "a stored reply was asked for again";
}

INSTANTIATE_TEST_SUITE_P(, Release1Run,
                         testing::Values(OldRun{"finished", "tpp", "paper"},
                                         OldRun{"stopped", "ttp", "race"},
                                         OldRun{"own-problem", "", "race"}));

TEST(Release1Replay, NamesTheBuildAsTheCauseWhenItCannotFollow) {
    const TempFolder temp;
    const Finished finished =
        run_program({"run", "ttp", "--llm", "replay:" + copy_of_run("stopped", temp),
                     "--generations", "2", "--jobs", "1", "--out", temp / "again"});
    EXPECT_EQ(finished.code, 3);
    EXPECT_THAT(finished.err, testing::ContainsRegex("warning: [^\n]*another build"));
    EXPECT_THAT(finished.err, testing::ContainsRegex("error: replay: [^\n]*another build"));
}

TEST(Release1Code, ItsShippedOperatorsStillCompileAndSearch) {
    for (const std::string problem : {"ttp", "tpp"}) {
        const TempFolder temp;
        expect_a_search(output_of({"solve", generated(problem, temp), "--pair",
                                   release_1() / "operators" / problem, "--work", "5e6", "--jobs",
                                   "1", "--json"}));
    }
}

TEST(Release1Code, ItsProblemTemplatesStillCompileAndSearch) {
    for (const char* name : {"template", "location-routing"}) {
        const TempFolder temp;
        const std::string problem = release_1() / "problems" / name;
        expect_a_search(output_of({"solve", generated(problem, temp), "--problem", problem,
                                   "--pair", "seed", "--work", "5e6", "--jobs", "1", "--json"}));
    }
}

}  // namespace
}  // namespace coevo::test

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "core/store/database.hpp"
#include "tests/run/small_run.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

nlohmann::json json_of(const Words& arguments) {
    const Finished finished = run_program(arguments + Words{"--json"});
    EXPECT_EQ(finished.code, 0) << finished.err;
    return nlohmann::json::parse(finished.out);
}

void expect_refusal(const Words& arguments, const std::string& message) {
    const Finished finished = run_program(arguments);
    EXPECT_EQ(finished.code, 2) << finished.err;
    EXPECT_THAT(finished.err, HasSubstr(message));
    EXPECT_EQ(finished.out, "");
}

TEST(Run, OneSeedGivesOneRunAtAnyJobsAndFromItsConfig) {
    const TempFolder temp;
    const auto result = json_of(small_run(temp / "two", 2) + Words{"--jobs", "2", "--seed", "5"});
    EXPECT_EQ(result["generations"], 2);
    EXPECT_EQ(result["writer"], "composer");
    EXPECT_EQ(result["used_model"], false);
    EXPECT_GE(result["candidates"], 2);
    EXPECT_TRUE(result["rejected"].is_number() && result["test"]["seed_pair"].is_number() &&
                result["test"]["best_pair"].is_number());
    EXPECT_TRUE(fs::exists(temp / "two/report.html"));

    const Finished again = run_program(
        {"run", "ttp", "--config", temp / "two/config.toml", "--out", temp / "one", "--jobs", "1"});
    ASSERT_EQ(again.code, 0) << again.err;
    EXPECT_EQ(outcome_of(temp / "one"), outcome_of(temp / "two"));
    EXPECT_THAT(again.out, HasSubstr("no language model was used"));
    EXPECT_THAT(again.out, HasSubstr("coevo-jit solve FILE --pair " + temp / "one"));
    EXPECT_EQ(json_of({"resume", temp / "two"}), result);
    expect_refusal(small_run(temp / "two", 2), "coevo-jit resume " + temp / "two");
    expect_refusal({"resume", temp / "two", "--set", "restarts=9"}, "cannot change");
}

TEST(Run, AModelsReplyThatDoesNotCompileIsRepairedOverHttp) {
    const MockModel model([](const MockRequest& request) {
        std::string reply = sound_operators(request, request.number);
        if (request.number == 0) reply.replace(reply.find("descend_packing"), 7, "descent");
        return model_reply(request, reply);
    });
    const TempFolder temp;
    const auto result = json_of(small_run(temp / "run", 2) + written_by(model) +
                                Words{"--set", R"(prices={"openai:mock"={input=1,output=2}})"});
    const std::vector<MockRequest> requests = model.requests();
    EXPECT_EQ(result["writer"], "openai:mock");
    EXPECT_EQ(result["candidates"], requests.size());
    EXPECT_EQ(result["rejected"], 1);
    EXPECT_NEAR(result["cost"].get<double>(),
                requests.size() * (mock_input_tokens + 2 * mock_output_tokens) / 1e6, 1e-9);

    const RunRecord run(temp / "run");
    const std::vector<AttemptRecord> attempts = run.attempts(true);
    const auto repair = std::ranges::find(attempts, 1, &AttemptRecord::repair);
    ASSERT_NE(repair, attempts.end());
    EXPECT_THAT(repair->reply.prompt, HasSubstr("no member named 'descent_packing'"));
    EXPECT_GE(std::ranges::count(run.operators(), repair->id, &OperatorRecord::attempt), 1);
}

TEST(Run, ALimitEndsItCleanlyAndItGoesOnInAnotherPlace) {
    const MockModel model(steady_model);
    const TempFolder temp;
    json_of(small_run(temp / "whole", 3) + written_by(model));
    const auto stopped =
        json_of(small_run(temp / "first", 3) + written_by(model) + Words{"--max-tokens", "20000"});
    EXPECT_EQ(stopped["status"], "max-tokens");
    EXPECT_LT(stopped["generations"], 3);
    fs::rename(temp / "first", temp / "moved away");
    EXPECT_EQ(json_of({"resume", temp / "moved away", "--max-tokens", "0"})["status"], "finished");
    EXPECT_EQ(outcome_of(temp / "moved away"), outcome_of(temp / "whole"));
}

TEST(Run, SplitsFilesStartsFromAPairAndNeedsNeitherAfterwards) {
    const TempFolder temp;
    const Words files =
        json_of({"generate", "ttp", "--out", temp / "in", "--size", "30", "--count", "4"})["files"];
    const std::string route =
        "Tour route_operator(const Tour& t, const Packing&, FastEnv&) { return t; }\n";
    temp.write("in/route.cpp", route);
    temp.write("in/pack.cpp", read_file(source_dir() / "tests/fixtures/format-1/best/pack.cpp"));
    const Finished finished =
        run_program(small_run(temp / "run", 0) + Words{"--pair", temp / "in", "--train"} + files);
    ASSERT_EQ(finished.code, 0) << finished.err;
    fs::remove_all(temp / "in");
    const RunRecord run(temp / "run");
    EXPECT_EQ(run.find_operator(1)->source, route);
    EXPECT_EQ(run.instances(Role::training).size(), 2);
    EXPECT_THAT(finished.err, HasSubstr("test set: " + run.instances(Role::test).at(0).name));
    EXPECT_THAT(finished.err, HasSubstr("a tie"));
    EXPECT_EQ(json_of({"resume", temp / "run", "--generations", "1"})["generations"], 1);
}

TEST(Run, SaysWhyWhenEveryCandidateIsRejected) {
    const TempFolder temp;
    const Finished finished =
        run_program(small_run(temp / "run", 1) + Words{"--llm", "command:cat >/dev/null; echo no"});
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_THAT(finished.err,
                HasSubstr("rejected, so only the seeds took part. The last, at stage extract: "));
    EXPECT_THAT(finished.err, testing::Not(HasSubstr("Try more generations")));
}

TEST(Run, ThePapersPresetRunsForBothProblems) {
    for (const std::string problem : {"ttp", "tpp"}) {
        const TempFolder temp;
        json_of({"run", problem, "--out", temp / "run", "--preset", "paper", "--generations", "0",
                 "--set", "population=3", "train_count=2", "validation_count=1", "test_count=1",
                 "min_cases=1", "work=2e6", "test_work=2e6"});
        const RunRecord run(temp / "run");
        EXPECT_EQ(run.settings().selection.scheme, "paper");
        EXPECT_EQ(run.test()->cases.size(), 3);
        EXPECT_THAT(run.instances(Role::training).at(0).text,
                    testing::ContainsRegex("DIMENSION *:[ \t]*50"));
    }
}

TEST(Run, BadInputLeavesNoFolderAndOverwritesNothing) {
    const TempFolder temp;
    const Words run = small_run(temp / "run", 1);
    expect_refusal(run + Words{"popluation=4"}, "did you mean 'breeding.population'");
    expect_refusal(run + Words{"freeze=tour"}, "route, pack");
    expect_refusal(run + Words{"--jobs", "0"}, "--jobs");
    expect_refusal(run + Words{"--preset", "papr"}, "default or paper");
    expect_refusal(run + Words{"--llm", "files:" + temp / "box", "--max-cost", "1"}, "price");
    expect_refusal(run + Words{"--train", temp.write("bad.ttp", "DIMENSION: x\n")}, "bad.ttp:1:");
    temp.write("pair/route.cpp", "Tour route_operator(");
    temp.write("pair/pack.cpp", "");
    expect_refusal(run + Words{"--pair", temp / "pair"}, "route.cpp of --pair is rejected");
    expect_refusal({"resume", temp / "run"}, "holds no run");
    EXPECT_FALSE(fs::exists(temp / "run"));

    temp.write("run/best/route.cpp", "mine");
    expect_refusal(run, "would be overwritten");
    EXPECT_EQ(read_file(temp / "run/best/route.cpp"), "mine");
}

class FormatOne : public testing::Test {
protected:
    void SetUp() override { fs::copy(fixture, temp / "run", fs::copy_options::recursive); }

    const fs::path fixture = source_dir() / "tests/fixtures/format-1";
    const TempFolder temp;
};

TEST_F(FormatOne, StillOpensAndResumes) {
    fs::remove_all(temp / "run/best");
    fs::remove(temp / "run/history.csv");
    EXPECT_EQ(json_of({"resume", temp / "run"})["generations"], 1);
    EXPECT_EQ(outcome_of(temp / "run"), outcome_of(fixture));
    EXPECT_EQ(run_program({"show", temp / "run"}).code, 0);
    EXPECT_EQ(json_of({"resume", temp / "run", "--generations", "2"})["generations"], 2);
    EXPECT_THAT(read_file(temp / "run/history.csv"),
                testing::StartsWith(read_file(fixture / "history.csv") + "2,"));
}

TEST_F(FormatOne, ANewerFormatIsRefusedByNameAndLeftAlone) {
    Database(temp / "run/run.db", Database::Mode::write).query("PRAGMA user_version = 99");
    const std::string before = read_file(temp / "run/run.db");
    for (const char* command : {"resume", "show"})
        expect_refusal({command, temp / "run"}, "format 99");
    EXPECT_EQ(read_file(temp / "run/run.db"), before);
}

TEST_F(FormatOne, ItsCodeIsValidatedBeforeItRuns) {
    Database(temp / "run/run.db", Database::Mode::write)
        .query("UPDATE operators SET source = source || 'int f() { asm(\"nop\"); return 0; }'");
    expect_refusal({"resume", temp / "run", "--generations", "2"}, "policy stage");
}

}  // namespace
}  // namespace coevo::test

#include <atomic>
#include <fstream>
#include <mutex>
#include <sstream>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "llm/composer/composition.hpp"
#include "llm/lines.hpp"
#include "tests/llm/mock/mock_model.hpp"
#include "tests/llm/toy.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

const std::string key = "sk-never-to-be-stored";

/// With the habits that make code hard to embed: includes, macros, globals and a main.
const std::string models_route = R"(#include <bits/stdc++.h>
using namespace std;
#define ROUNDS 20
static mt19937 generator(1);
namespace { int pick(int n) { return generator() % n; } }
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    static WorkingSolution walk(env, tour, packing);
    for (int round = 0; round < ROUNDS; ++round) walk.try_move(walk.random_2opt(pick(tour.size())));
    return walk.tour();
}
int main() {}
)";

std::string operators_for(const MockRequest& request) {
    const std::string task = request.task.substr(request.task.find("## Task"));
    std::string text = "Idea: try a few moves, for " + key + "\n";
    if (llm::contains(task, "    Tour route_operator"))
        text += fenced(llm::replace_all(models_route, "20", std::to_string(20 + request.number)));
    if (llm::contains(task, "    Packing pack_operator"))
        text += fenced(
            llm::replace_all(pack_source, "return",
                             "env.rng.below(" + std::to_string(request.number) + ");\n    return"));
    return text;
}

std::string proc_file(const fs::path& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

/// The environments of a process's descendants.
void collect_environments(const fs::path& process, std::vector<std::string>& environments) {
    std::error_code gone;
    for (const auto& thread : fs::directory_iterator(process / "task", gone)) {
        for (const std::string& child : llm::split_words(proc_file(thread.path() / "children"))) {
            environments.push_back(proc_file("/proc/" + child + "/environ"));
            collect_environments("/proc/" + child, environments);
        }
    }
}

TEST(ModelRun, StopsOnAWrongKeyResumesKeepsNoKeyAndReplays) {
    const TempFolder folder;
    std::atomic<pid_t> pid = 0;
    std::vector<std::string> environments;
    std::once_flag looked;
    auto model = std::make_unique<MockModel>([&](const MockRequest& request) -> MockResponse {
        const std::string given = request.headers.at("authorization");
        if (given != "Bearer " + key)
            return {401, {R"({"error":{"message":"bad )" + given + "\"}}"}};
        std::call_once(looked,
                       [&] { collect_environments("/proc/" + std::to_string(pid), environments); });
        return model_reply(request, operators_for(request));
    });
    const std::string config = folder.write("config.toml", R"(generations = 2
instances = {train_count = 2, validation_count = 2, test_count = 2, sizes = [30]}
trajectory = {work = 1000000}
breeding = {population = 4, prune = 1}
model = {prices = {"openai:m" = {input = 1, output = 4}}}
)");
    const Finished stopped =
        run_program({"run", "ttp", "--config", config, "--out", folder / "run", "--jobs", "1",
                     "--llm", "openai:m", "--llm", "composer", "--base-url", model->url()},
                    {"OPENAI_API_KEY=" + key + "-wrong"});
    ASSERT_EQ(stopped.code, 3) << stopped.err;
    EXPECT_THAT(stopped.err, HasSubstr("bad Bearer [key]; OPENAI_API_KEY"));
    EXPECT_THAT(stopped.err, HasSubstr("resume"));
    EXPECT_LE(model->requests().size(), 2U);

    Process resuming({program(), "resume", folder / "run", "--jobs", "1"},
                     {"OPENAI_API_KEY=" + key});
    pid = resuming.pid();
    const Finished resumed = resuming.wait();
    ASSERT_EQ(resumed.code, 0) << resumed.err;
    model.reset();

    EXPECT_FALSE(environments.empty());
    for (const std::string& environment : environments)
        EXPECT_FALSE(llm::contains(environment, key));
    EXPECT_THAT(stopped.out + stopped.err + resumed.out + resumed.err, Not(HasSubstr(key)));
    for (const auto& file : fs::recursive_directory_iterator(folder / "run"))
        EXPECT_FALSE(file.is_regular_file() && llm::contains(read_file(file), key)) << file;

    const std::vector<WriterUsage> writers = RunRecord(folder / "run").usage_by_writer();
    ASSERT_EQ(writers.size(), 2U);
    const WriterUsage& paid = writers[writers[0].writer == "openai:m" ? 0 : 1];
    EXPECT_NEAR(paid.usage.cost, paid.replies * (9000 + 4 * 500) / 1e6, 1e-12);

    const auto replay = [&](const std::string& out, const std::string& generations) {
        return run_program({"run", "ttp", "--llm", "replay:" + folder / "run", "--out",
                            folder / out, "--jobs", "1", "--generations", generations});
    };
    const Finished replayed = replay("again", "2");
    ASSERT_EQ(replayed.code, 0) << replayed.err;
    EXPECT_EQ(read_file(folder / "again/history.csv"), read_file(folder / "run/history.csv"));
    const Finished beyond = replay("beyond", "3");
    EXPECT_EQ(beyond.code, 3);
    EXPECT_THAT(beyond.err, HasSubstr("has no reply to request"));
}

TEST(ModelRun, ACompositionOfAModelsOperatorsPassesValidation) {
    const TempFolder folder;
    const Component route = toy_problem().components[0];
    const std::string sequence = llm::join({true, {{models_route, 2}, {models_route, 1}}}, route);
    // As if a model had edited that composition, which makes it one step of the next.
    const std::string edited = llm::replace_all(sequence, "round < 2", "round < 3");
    const std::string choice = llm::join({false, {{edited, 1}, {models_route, 4}}}, route);
    const Finished checked = run_program({"check", "ttp", folder.write("route.cpp", choice)});
    EXPECT_EQ(checked.code, 0) << checked.out << checked.err << choice;
}

}  // namespace
}  // namespace coevo::test

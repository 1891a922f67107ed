#include <fstream>
#include <future>

#include "base/files.hpp"
#include "llm/http/provider.hpp"
#include "tests/llm/mock/mock_model.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const std::string answer = "Idea: shake\n" + fenced(route_source);

std::string complaint(const std::string& spec, const ModelSettings& settings = {}) {
    return message_of<InputError>([&] { toy_writer(spec, settings); });
}

std::future<Reply> ask_later(Writer& writer, const std::string& prompt_file,
                             const StopToken& stop = {}) {
    auto reply = std::async(std::launch::async, [&writer, stop] {
        return writer.ask({.id = 1, .components = {0}, .stop = stop});
    });
    while (!std::filesystem::exists(prompt_file)) std::this_thread::sleep_for(5ms);
    return reply;
}

TEST(Specs, NoSpecMeansTheComposerWhichSaysWhenAModelWouldDoMore) {
    Notices notices;
    const auto writers = llm::make_writers({}, toy_problem(), {}, notices);
    ASSERT_EQ(writers.size(), 1U);
    EXPECT_EQ(writers[0]->name(), "composer");
    EXPECT_FALSE(writers[0]->is_model());
    EXPECT_THAT(notices.take(),
                AllOf(HasSubstr("no grammar for route, pack"), HasSubstr("would do more")));
}

TEST(Specs, MistakesAreNamedBeforeAnyRequest) {
    const MockModel model([](const MockRequest&) { return MockResponse{}; });
    const Variable key("OPENAI_API_KEY", "sk-123456789");
    EXPECT_THAT(complaint("gpt-5"), HasSubstr("PROVIDER:MODEL, where PROVIDER is one of openai"));
    EXPECT_THAT(complaint("files:"), HasSubstr("must follow a colon"));
    EXPECT_THAT(complaint("openai:m", {.base_url = model.url().substr(7)}), HasSubstr("http://"));
    EXPECT_THAT(complaint("openai:m", {.base_url = "http://me:word@" + model.url().substr(7)}),
                AllOf(HasSubstr("holds a password"), Not(HasSubstr("me:word"))));
    EXPECT_THAT(complaint("openai:m", {.base_url = model.url(), .extra_body = "[1]"}),
                HasSubstr("extra_body must be a JSON object"));
    const TempFolder folder;
    EXPECT_THAT(complaint("openai:m", {.base_url = model.url(), .ca_file = folder / "absent"}),
                HasSubstr("absent"));
    EXPECT_THAT(complaint("replay:" + folder / ""), HasSubstr(folder.path().string()));
    EXPECT_THAT(message_of<InputError>(
                    [] { llm::make_writers({"composer", "replay:x"}, toy_problem(), {}, unread); }),
                HasSubstr("must be the only"));
    const Variable pasted("OPENAI_API_KEY", "sk-1234\n56789");
    EXPECT_THAT(complaint("openai:m", {.base_url = model.url()}),
                AllOf(HasSubstr("line break"), Not(HasSubstr("1234"))));
    EXPECT_TRUE(model.requests().empty());
}

TEST(Specs, AProvidersOwnServiceNeedsItsKey) {
    const Variable unset("DEEPSEEK_API_KEY", "");
    const llm::Provider& provider = *llm::find_provider("deepseek");
    EXPECT_THAT(message_of<InputError>([&] { llm::find_endpoint(provider, "m", {}); }),
                HasSubstr("set DEEPSEEK_API_KEY"));
    EXPECT_EQ(llm::find_endpoint(provider, "m", {.base_url = "http://127.0.0.1:1/"})
                  .url(provider.protocol),
              "http://127.0.0.1:1/chat/completions");
}

TEST(Command, GetsThePromptAndItsOutputIsTheReply) {
    const TempFolder folder;
    const Variable key("OPENAI_API_KEY", "sk-123456789");
    const ModelSettings settings{.prices = {{"command:mine", {1e6, 2e6}}}, .label = "mine"};
    const auto writer =
        toy_writer("command:cat > " + folder / "prompt" + "; echo $OPENAI_API_KEY; cat " +
                       folder.write("reply", answer),
                   settings);
    const Reply reply = writer->ask(first_request);
    EXPECT_EQ(writer->name(), "command:mine");
    EXPECT_EQ(read_file(folder / "prompt"), reply.prompt);
    EXPECT_EQ(reply.text, "[key]\n" + answer);
    EXPECT_TRUE(reply.usage.estimated);
    EXPECT_NEAR(reply.usage.input_tokens, reply.prompt.size() / 4.0, 1);
    EXPECT_EQ(reply.usage.cost, reply.usage.input_tokens + 2 * reply.usage.output_tokens);
}

TEST(Command, TerminalCodesAreNoPartOfTheReply) {
    const auto writer = toy_writer(R"(command:printf '\033[?25l\033[1;32mcaf\351\033[0m\r\n')");
    EXPECT_EQ(writer->ask(first_request).text, "caf\xc3\xa9\n");
}

TEST(Command, IsRunAgainAfterAFailureAndExplainsOneThatLasts) {
    const TempFolder folder;
    const auto ask = [](const std::string& command) {
        return toy_writer("command:" + command, {.backoff_seconds = 0})->ask(first_request);
    };
    EXPECT_EQ(ask("mkdir " + folder / "once" + " && exit 1; echo second").text, "second\n");
    EXPECT_THAT(message_of<OutsideError>([&] { ask("echo not logged in >&2; exit 4"); }),
                HasSubstr("exit code 4: not logged in (3 attempts)"));
    EXPECT_THAT(message_of<OutsideError>([&] { ask(folder / "absent"); }),
                AllOf(HasSubstr("exit code 127"), Not(HasSubstr("attempts"))));
    EXPECT_TRUE(ask("yes").cut_off);
}

TEST(Command, ThatHangsMeetsTheDeadline) {
    const auto writer = toy_writer("command:sleep 600", {.total_seconds = 0.1, .retries = 0});
    EXPECT_THAT(message_of<OutsideError>([&] { writer->ask(first_request); }),
                HasSubstr("no reply within 0.1 s"));
}

TEST(Command, EndsWithAllThatItStartedOnAnInterrupt) {
    const TempFolder folder;
    const auto writer =
        toy_writer("command:cd " + folder / "" + "; sleep 600 & echo $! > a; mv a pid; wait");
    const StopSource stop;
    auto reply = ask_later(*writer, folder / "pid", stop.token());
    stop.request();
    EXPECT_THROW(reply.get(), Interrupted);
    const auto sleeps = [path = "/proc/" + std::to_string(std::stoi(read_file(folder / "pid"))) +
                                "/cmdline"] { return std::ifstream(path).peek() != EOF; };
    for (int wait = 0; wait < 1000 && sleeps(); ++wait) std::this_thread::sleep_for(10ms);
    EXPECT_FALSE(sleeps());
}

TEST(Files, AReplyIsTakenOnlyWhenItIsWhole) {
    const TempFolder folder;
    const auto writer = toy_writer("files:" + folder / "box");
    auto reply = ask_later(*writer, folder / "box/1.prompt.md");
    for (const std::string& part : {answer.substr(0, 12), answer.substr(12, answer.size() - 16)}) {
        std::ofstream(folder / "box/1.reply.md", std::ios::app) << part;
        EXPECT_EQ(reply.wait_for(700ms), std::future_status::timeout);
    }
    std::ofstream(folder / "box/1.reply.md", std::ios::app) << "```\n";
    const Reply whole = reply.get();
    EXPECT_EQ(whole.text, answer);
    EXPECT_EQ(whole.prompt, read_file(folder / "box/1.prompt.md"));
}

TEST(Files, AReplyIsNotTakenWhileItsWriterHoldsItOpen) {
    const TempFolder folder;
    const auto writer = toy_writer("files:" + folder / "");
    std::ofstream file(folder / "1.reply.md");
    file << answer << std::flush;
    auto reply = ask_later(*writer, folder / "1.prompt.md");
    EXPECT_EQ(reply.wait_for(700ms), std::future_status::timeout);
    file << "Lesson: wait\n";
    file.close();
    EXPECT_EQ(reply.get().text, answer + "Lesson: wait\n");
}

TEST(Files, AReplyWithNoCodeIsTakenInTheEndAndServesAResumedRunButNoOther) {
    const TempFolder folder;
    folder.write("1.reply.md", std::string("\xff\xfeN\0o\0\r\0\n\0", 10));
    const auto writer = [&] { return toy_writer("files:" + folder / "", {.idle_seconds = 0.1}); };
    EXPECT_EQ(writer()->ask(first_request).text, "No\n");
    EXPECT_EQ(writer()->ask(first_request).text, "No\n");
    EXPECT_THAT(message_of<OutsideError>([&] { writer()->ask({.id = 1, .components = {1}}); }),
                HasSubstr("1.reply.md answers a different prompt"));
}

TEST(Files, WaitingEndsOnAnInterrupt) {
    const TempFolder folder;
    const auto writer = toy_writer("files:" + folder / "");
    const StopSource stop;
    auto reply = ask_later(*writer, folder / "1.prompt.md", stop.token());
    stop.request();
    EXPECT_THROW(reply.get(), Interrupted);
}

}  // namespace
}  // namespace coevo::test

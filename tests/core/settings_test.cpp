#include "core/settings.hpp"

#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "tests/support/folders.hpp"

namespace coevo {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Settings read(const std::string& bytes, const std::string& file = "my.toml") {
    Settings settings;
    read_settings(settings, bytes, file);
    check_settings(settings);
    return settings;
}

std::string refusal(const std::string& bytes) {
    try {
        read(bytes);
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(Settings, WhatIsWrittenReadsBackTheSame) {
    Settings settings;
    apply_preset(settings, "paper");
    settings.seed = ~std::uint64_t{0};
    settings.llm = {"command:sh -c \"a\\b\" # = true\t'''", "openai:é"};
    settings.model.temperature = 0.1 + 0.2;
    settings.model.prices["openai:m"] = {1e-7, 4, 0.5};
    settings.limits.max_tokens = 123'456'789'012'345'678;
    const Settings again = read(write_settings(settings));
    EXPECT_EQ(write_settings(again), write_settings(settings));
    EXPECT_EQ(again.seed, settings.seed);
    EXPECT_EQ(again.llm, settings.llm);
    EXPECT_EQ(again.model.temperature, 0.1 + 0.2);
    EXPECT_EQ(again.model.prices.at("openai:m").cached_input, 0.5);
    EXPECT_EQ(again.trajectory.test_work, 100'000'000'000);
}

TEST(Settings, AFileAsPeopleSaveItMeansTheSame) {
    const std::string clean = "generations = 7\n[ablation]\nrandom_pairing = true\n";
    std::string utf16 = "\xff\xfe";
    for (const char c : clean) utf16 += {c, '\0'};
    for (const std::string& bytes :
         {"\xef\xbb\xbf" + clean, utf16, "# r\xe9glages\n" + clean, "My first run\n\n" + clean,
          clean + "EOF\n", std::string("generations=7\r\n\r\n[ablation]\r\nrandom_pairing=true"),
          std::string("generations = 7.0\r[ ablation ]\r\trandom_pairing = true  \r"),
          std::string("GENERATIONS = 7\n[Ablation]\nRandom-Pairing = True # yes\n"),
          std::string("generations = 7\nrandom_pairing = true\n")})
        EXPECT_EQ(write_settings(read(bytes)), write_settings(read(clean))) << bytes;
    EXPECT_TRUE(read(clean).ablation.random_pairing);
}

TEST(Settings, AMistakeIsNamedWithItsLine) {
    EXPECT_EQ(refusal("seed = 1\ngeneratons = 3"),
              "my.toml:2: there is no setting 'generatons'; did you mean 'generations'?");
    EXPECT_THAT(refusal("[breding]\npopulation = 3"), HasSubstr("mean 'breeding.population'"));
    EXPECT_THAT(refusal("[model]\nseed = 3"), HasSubstr("'seed', above the first [section]"));
    EXPECT_THAT(refusal("\npopulation = 2.5"),
                HasSubstr(":2: breeding.population must be a whole"));
    EXPECT_THAT(refusal("generations = -1"), HasSubstr("from 0 to"));
    EXPECT_THAT(refusal("epsilon = nan"), HasSubstr("must be a number"));
    EXPECT_THAT(refusal("seed = -1"), HasSubstr("at least 0"));
    EXPECT_THAT(refusal("tools = 1"), HasSubstr("true or false"));
    EXPECT_THAT(refusal("joint = 1"), HasSubstr("could be breeding.joint or ablation.joint"));
    EXPECT_THAT(refusal("seed = 1\nSeed = 2"), HasSubstr("set twice"));
    EXPECT_THAT(refusal("generations 10\n"), HasSubstr("my.toml:1:"));
    EXPECT_THAT(refusal("population = 2\nprune = 2"), HasSubstr("leaves no parent"));
    EXPECT_THAT(refusal("[model.prices.m]\ninptu = 1"), HasSubstr("no 'inptu'"));
}

TEST(Settings, APasswordIsNeitherStoredNorEchoed) {
    EXPECT_THAT(refusal("proxy = 'http://me:hunter2@127.0.0.1:1'"),
                testing::AllOf(HasSubstr("https_proxy"), testing::Not(HasSubstr("hunter2"))));
}

TEST(Settings, PathsStartAtTheFileAndATableBecomesJson) {
    const Settings settings = read(
        "train = ['a.ttp', '/b.ttp']\n[model.extra_body]\nenable_thinking = false", "work/my.toml");
    EXPECT_THAT(settings.instances.train, ElementsAre("work/a.ttp", "/b.ttp"));
    EXPECT_THAT(settings.model.extra_body, testing::ContainsRegex("\"enable_thinking\" *: false"));
}

TEST(Settings, NumbersAndTruthValuesMayBeInQuotes) {
    for (const std::string rate : {"0.45", " .45", "4.5E-1", "0,45", "0,450"})
        EXPECT_EQ(read("temperature = '" + rate + "'").model.temperature, 0.45) << rate;
    EXPECT_THAT(read("sizes = ['50', '1_000']").instances.sizes, ElementsAre(50, 1000));
    EXPECT_EQ(write_settings(read("tools = 'False'")), write_settings(read("tools = false")));
    for (const char* bad : {"generations = '1,000'", "generations = '2.5'", "generations = 'true'",
                            "generations = '1 # 2'", "generations = ''"})
        EXPECT_THAT(refusal(bad), HasSubstr("must be a whole number")) << bad;
}

TEST(Settings, TheCommandLineNeedsNoQuotes) {
    Settings settings;
    for (const char* assignment : {"sizes=20,50", "freeze=route, pack", "work=2e6", "kind=paper",
                                   "ablation.joint=False", "label=7", "prices={m={input=2}}"})
        assign_setting(settings, assignment);
    EXPECT_THAT(settings.instances.sizes, ElementsAre(20, 50));
    EXPECT_THAT(settings.ablation.freeze, ElementsAre("route", "pack"));
    EXPECT_EQ(settings.trajectory.work, 2'000'000);
    EXPECT_EQ(settings.instances.kind + settings.model.label, "paper7");
    EXPECT_FALSE(settings.ablation.joint);
    EXPECT_EQ(settings.model.prices.at("m").input, 2);
    EXPECT_THROW(assign_setting(settings, "restarts=many"), InputError);
    EXPECT_THROW(assign_setting(settings, "restarts"), InputError);
}

TEST(Settings, TheManualListsEachWithItsDefault) {
    const std::string manual = read_file(test::source_dir() / "docs/settings.md");
    for (const SettingDescription& setting : describe_settings({})) {
        const std::string value = setting.value.empty() ? "not set" : "`" + setting.value + "`";
        EXPECT_NE(manual.find("| `" + setting.key + "` | " + value + " |"), std::string::npos)
            << setting.key << " = " << value;
    }
}

}  // namespace
}  // namespace coevo

#include <gmock/gmock.h>

#include <map>

#include "core/method/evidence.hpp"
#include "core/method/instance_kinds.hpp"
#include "core/method/near_duplicates.hpp"
#include "tests/core/toy_world.hpp"

namespace coevo::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Every second operator is better than all before it, and the others are poor.
struct BriefedRun : ToyRun {
    BriefedRun() {
        components = 1;
        settings.generations = 4;
        settings.selection.scheme = "pooled";
        settings.tuning.variants = 0;
        settings.breeding.lessons = 2;
        evaluator.noise = 0.1;
        writer.script = [](const WriteRequest& request) {
            return std::to_string(request.id % 2 == 0 ? 3 * request.id : -3 * request.id);
        };
    }
};

TEST(Briefing, OneRequestAGenerationRevisesTheLessonsFromABetterAndAWorseOperator) {
    BriefedRun run;
    run.settings.breeding.founding = 1'000'000;
    run.go();
    std::map<int, std::vector<std::string>> written;
    for (const WriteRequest& request : run.writer.requests()) {
        const int generation = run.record().find_attempt(request.id)->generation;
        EXPECT_EQ(request.lessons, written[generation - 1]) << request.id;
        if (!request.contrast) continue;
        EXPECT_GT(generation, 0);
        EXPECT_GT(quality(request.contrast->better.source),
                  quality(request.contrast->worse.source));
        EXPECT_THAT(request.contrast->lead, testing::StartsWith("better, +"));
        EXPECT_THAT(written[generation], IsEmpty());
        written[generation] = {"first of " + std::to_string(request.id), "second"};
    }
    EXPECT_THAT(run.writer.requests().back().lessons, testing::SizeIs(2));
}

TEST(Briefing, ParentsComeWithTheirProfileAndAResumedRunAsksTheSame) {
    const auto told = [](const ToyRun& run) {
        std::vector<std::string> lines;
        for (const WriteRequest& request : run.writer.requests()) {
            lines.push_back(request.budget + (request.contrast ? request.contrast->lead : ""));
            for (const auto* list : {&request.course, &request.lessons, &request.failed_ideas})
                lines.insert(lines.end(), list->begin(), list->end());
            for (const OperatorView& parent : request.parents) {
                EXPECT_THAT(parent.evidence,
                            Contains("Its work by function: 100% " + parent.source + "."));
                lines.insert(lines.end(), parent.evidence.begin(), parent.evidence.end());
            }
        }
        return lines;
    };
    BriefedRun whole;
    BriefedRun resumed;
    whole.settings.breeding.founding = resumed.settings.breeding.founding = 0;
    whole.go();
    for (resumed.settings.generations = 1; resumed.settings.generations <= 4;
         ++resumed.settings.generations)
        resumed.go();
    EXPECT_EQ(told(resumed), told(whole));
    EXPECT_THAT(told(whole), Contains(HasSubstr("nine tenths after 20%, and the last after 30%")));
    EXPECT_THAT(told(whole), Contains(HasSubstr("0.01 million units at size 10")));
    EXPECT_THAT(told(whole),
                Contains(HasSubstr("Against the operator that led when it was written")));
}

TEST(Briefing, TheControlIsToldTheBudgetAndNothingThatWasMeasured) {
    BriefedRun run;
    run.settings.ablation.evolution = false;
    run.go();
    for (const WriteRequest& request : run.writer.requests()) {
        EXPECT_THAT(request.budget, HasSubstr("units"));
        EXPECT_TRUE(request.course.empty() && !request.contrast && request.lessons.empty() &&
                    request.failed_ideas.empty() && request.parents.empty());
    }
}

TEST(Briefing, OtherConstantsAreRefusedOnlyWhereATunerWouldTryThem) {
    for (const int variants : {0, 2}) {
        BriefedRun run;
        run.seeds = {"10.0 /* tune 5..20 */"};
        run.settings.generations = 0;
        run.settings.tuning.variants = variants;
        run.writer.script = [](const WriteRequest& request) {
            return request.id == 1 ? "12.0" : std::to_string(-request.id);
        };
        run.go();
        EXPECT_EQ(run.record().find_attempt(1)->rejection.has_value(), variants > 0);
    }
}

TEST(Kinds, ComeFromTheFirstLineOrElseFromTheName) {
    EXPECT_THAT(instance_kinds("a280_n279_bounded-strongly-corr_01", ""),
                ElementsAre("bounded-strongly-corr"));
    EXPECT_THAT(instance_kinds("clustered100_n99_uncorr_05-1", ""),
                ElementsAre("clustered", "uncorr"));
    EXPECT_THAT(instance_kinds("class3-250-77-1", ""), ElementsAre("class3"));
    EXPECT_THAT(instance_kinds("jobs-n30", "# kind: tight dates, few machines\r\n30\n"),
                ElementsAre("tight dates", "few machines"));
}

TEST(Kinds, ALeadIsToldForEachThatSetsSomeCasesApart) {
    const std::vector<std::string> wide{"all", "wide"};
    const std::vector<std::string> tight{"all", "tight"};
    EXPECT_THAT(
        leads_by_kind({-0.02, 0.01, -0.021, 0.011, -0.019, 0.009, 0.5},
                      {wide, tight, wide, tight, wide, tight, {"all", "rare"}}),
        ElementsAre(HasSubstr("\"tight\": better, +1.00"), HasSubstr("\"wide\": worse, -2.00")));
}

const std::string walk = R"(
constexpr double HEAT = 0.3 /* tune 0.05..2 log */;
Order order_operator(const Order& order, FastEnv& env) {
    Order best = order;
    static int calls = 0;
    for (int i = 0; i < 2; ++i)
        if (env.rng.uniform() < HEAT / (1 + calls)) std::swap(best[i], best[i + 1]);
    ++calls;
    return best;
})";

bool repeats(const std::string& from, const std::string& to, bool tuned = true) {
    std::string edited = walk;
    for (std::size_t at = walk.find(from); at != std::string::npos;
         at = edited.find(from, at + to.size()))
        edited.replace(at, from.size(), to);
    EXPECT_NE(edited, walk) << from;
    return Essence(edited).repeats(Essence(walk), tuned);
}

TEST(NearDuplicate, IsWhatDiffersOnlyInTrifles) {
    const std::vector<std::pair<std::string, std::string>> edits{
        {"best", "result"},
        {"++calls;", "calls += 1;;  // Count."},
        {"++i)", "i++)"},
        {"0.3", "1.5"},
        {"0.3 /* tune 0.05..2 log */", "3e-1"},
        {"constexpr", "#include <vector>\nusing namespace std;\nstatic const"},
        {"std::swap(best[i], best[i + 1]);", "{ swap(best[i], best[i + 1]); }"},
        {"constexpr", "int spare(int x) { return x; }\nconst int SPARE = 4;\nconstexpr"},
        {"return", "[[maybe_unused]] int idle = 3; (void)idle; return"}};
    for (const auto& [from, to] : edits) EXPECT_TRUE(repeats(from, to)) << to;
}

TEST(NearDuplicate, IsNotASmallRealEdit) {
    const std::vector<std::pair<std::string, std::string>> edits{
        {"i < 2", "i <= 2"},
        {"i + 1", "i + 2"},
        {"0.3", "5.0"},
        {"1 + calls", "1.0 + calls"},
        {"static int", "int"},
        {"++calls", "calls += 2"},
        {"return", "double skipped = env.rng.uniform(); return"},
        {"std::swap(best[i], best[i + 1]);\n    ++calls;",
         "{ std::swap(best[i], best[i + 1]); ++calls; }"}};
    for (const auto& [from, to] : edits) EXPECT_FALSE(repeats(from, to)) << to;
    EXPECT_FALSE(repeats("0.3", "1.5", false));
}

}  // namespace
}  // namespace coevo::test

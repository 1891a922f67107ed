#include <gmock/gmock.h>

#include <set>

#include "core/method/streams.hpp"
#include "core/tuning/beliefs.hpp"
#include "engine/local_evaluator.hpp"
#include "env/problems.hpp"
#include "llm/composer/family.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using testing::HasSubstr;

/// Its operators end by saying what they computed. `origin` declares a name, so it is compiled.
constexpr const char* grammar = R"(
@rule operator
@alt only
Tour route_operator(const Tour&, const Packing&, FastEnv&) {
    ${origin}
    for (int k = 0; k < 5; ++k) {
        ${leave}
        ${step}
    }
    throw std::runtime_error("x is " + std::to_string(x));
}
@rule origin
@alt one
double x = 1;
@alt drawn
double x = -${real 2 3};
@rule leave
@alt stay
@alt early
if (k == ${int 1 4}) break;  // Of the loop outside.
@rule step
@alt add
x += ${term};
@alt halve
const double half = x / 2;
x = half - ${log 0.1 10};
@alt both 3
{
    ${step}
}
if (k > ${int 0 2}) {
    ${step}
}
@rule term
@alt counter
(1.0 * k / ${int 2 9})
@alt constant
${real 0 1}
@alt product 2
(${term} * (1 + ${term}))
)";

TEST(Switching, TheSharedSourceComputesWhatEachPlainDerivationDoes) {
    const ProblemPtr problem = builtin_problem("ttp");
    ProblemSpec spec = problem->spec();
    spec.components[0].grammar = grammar;
    LocalEvaluator evaluator(problem, 1, false, test::program());
    TrajectoryTask task{.instance = problem->generate({8, 1}), .budget = {.work = 10'000'000}};
    const auto said_by = [&](const Code& code) {
        task.team = {code.source, spec.components[1].seeds[0].source};
        task.values = {code.values};
        return evaluator.run(task).fault.value_or(Fault{}).message;
    };
    const FamilyPtr family = llm::grammar_families(spec, true)[0].front();
    Random random(1, Stream::tuning);
    std::set<std::string> shared;
    std::set<std::string> results;
    for (int draw = 0; draw < 8; ++draw) {
        BlindChooser chooser(random);
        const Variant variant = family->make(chooser);
        const std::string plain = said_by({variant.source});
        EXPECT_THAT(plain, HasSubstr("x is "));
        EXPECT_EQ(said_by(variant.code), plain) << variant.source;
        EXPECT_EQ(family->open(variant.source)->values, variant.code.values);
        EXPECT_THAT(variant.source, testing::Not(HasSubstr("coevo_")));
        shared.insert(variant.code.source);
        results.insert(plain);
    }
    EXPECT_EQ(shared.size(), 2);
    EXPECT_EQ(results.size(), 8);
}

TEST(Switching, TheShippedGrammarsNeedFewCompilations) {
    for (const auto& [name, most] : {std::pair("ttp", 2U), std::pair("tpp", 7U)}) {
        const ProblemPtr problem = builtin_problem(name);
        LocalEvaluator evaluator(problem, 1, false, test::program());
        int component = 0;
        for (const FamilyForms& forms : llm::grammar_families(problem->spec(), true)) {
            Random random(1, Stream::tuning);
            std::set<std::string> shared;
            for (int draw = 0; draw < 100; ++draw) {
                BlindChooser chooser(random);
                shared.insert(forms.front()->make(chooser).code.source);
            }
            EXPECT_LE(shared.size(), most) << name;
            const Beliefs none;
            BestChooser chooser(none);
            const Code code = forms.front()->make(chooser).code;
            const Verdict verdict =
                evaluator.validate({component++, code.source, Origin::stored, code.values});
            if (const auto* rejection = std::get_if<Rejection>(&verdict))
                ADD_FAILURE() << rejection->message;
        }
    }
}

}  // namespace
}  // namespace coevo::engine

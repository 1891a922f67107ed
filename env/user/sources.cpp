#include "env/user/sources.hpp"

#include <fmt/core.h>

#include "env/user/manifest.hpp"

namespace coevo::user {
namespace {

constexpr std::string_view driver_entry = R"(#include <coevo/user/driver.hpp>
extern "C" COEVO_API void coevo_trajectory(const coevo::TrajectoryCall& call,
                                           coevo::TrajectoryHost& host) {
    coevo::user::TypedSearch<Binding> search;
    coevo::user::run_trajectory(call, host, search);
}
)";

constexpr std::string_view judge_entry = R"(#include <coevo/user/judge.hpp>
extern "C" COEVO_API void coevo_user_judge(const coevo::user::Question& question,
                                           coevo::user::Answer& answer) {
    coevo::user::judge<Binding>(question, answer);
}
)";

// One requirement a line, so that a diagnostic shows the signature that the header lacks.
constexpr std::string_view required_names = R"(#line 1 "<what the problem's header must define>"
using Instance = problem::Instance;
using Solution = problem::Solution;
using Env = problem::FastEnv;
static_assert(std::is_constructible_v<Env, const Instance&, bool>,
              "FastEnv needs the line: using ProblemEnv::ProblemEnv;");
static auto size(const Instance& i) { return i.size(); }
static Instance read(coevo::Input& in) { return problem::read_instance(in); }
static Solution start(const Instance& i, coevo::Rng& r) { return problem::start_solution(i, r); }
static std::string check(const Instance& i, const Solution& s) {
    return problem::check_solution(i, s); }
static double score(const Instance& i, const Solution& s) { return problem::score_solution(i, s); }
)";

std::string at_line(int line) {
    return "#line " + std::to_string(line) + " \"" + manifest_name + "\"\n";
}

/// The class through which the templates of <coevo/user/> reach the header's names.
std::string binding(const ProblemSpec& spec, const Wiring& wiring) {
    std::string types;
    std::string members;
    for (const Component& component : spec.components) {
        types += "const problem::" + component.result + "&, ";
        members += "s." + component.name + ", ";
    }

    std::string assertions;
    std::string visits;
    std::string calls;
    std::string completions;
    std::string hints = fmt::format("s.skips_checks = {};\n", wiring.skips_checks);
    for (std::size_t index = 0; index < spec.components.size(); ++index) {
        const std::string& name = spec.components[index].name;
        const std::string& type = spec.components[index].result;
        const Wiring::Part& part = wiring.components[index];
        const std::string label = at_line(part.line) + "if (k == " + std::to_string(index) + ") ";
        assertions += at_line(part.line) +
                      "static_assert(std::is_same_v<decltype(Solution::" + name +
                      "), problem::" + type + ">, \"Solution::" + name + " must have the type " +
                      type + "\");\n";
        visits += at_line(part.line) + "visit(\"" + name + "\", s." + name + ");\n";
        calls += label + "out." + name + " = reinterpret_cast<problem::" + type + " (*)(" + types +
                 "Env&)>(f)(" + members + "env);\n";
        if (!part.complete.empty())
            completions += label + "return problem::" + part.complete + "(i, s);\n";
        hints += fmt::format(
            "s.hints.push_back({{coevo::general::Hint::Kind({}), {}, {:.17e}, {:.17e}}}); "
            "s.completes.push_back({});\n",
            static_cast<int>(part.hint.kind), part.hint.has_range, part.hint.low, part.hint.high,
            !part.complete.empty());
    }

    return "#include <coevo/user.hpp>\n#include <coevo/user/general/subject.hpp>\n"
           "#include \"problem.hpp\"\n"
           "namespace {\nstruct Binding {\n" +
           std::string(required_names) +
           "static void generate(int size, coevo::Rng& r, std::ostream& out) {" +
           (wiring.has_generator ? " problem::generate_instance(size, r, out); " : "") + "}\n" +
           "static constexpr bool maximise = " + (spec.maximise ? "true" : "false") + ";\n" +
           assertions +
           "template <class S, class V> static void each_component(S& s, V visit) {\n" + visits +
           "}\n" + "template <class S> static void describe(S& s) {\n" + hints + "}\n" +
           "static void call(int k, void* f, const Solution& s, Env& env, Solution& out) {\n" +
           calls + "}\n" +
           "static std::string complete(int k, const Instance& i, Solution& s) {\n" + completions +
           "return {};\n}\n};\n}\n#line 1 \"<the problem's entry point>\"\n";
}

}  // namespace

std::string driver_source(const ProblemSpec& spec, const Wiring& wiring) {
    return binding(spec, wiring) + std::string(driver_entry);
}

std::string judge_source(const ProblemSpec& spec) {
    const std::string& driver = spec.driver_source;
    return driver.substr(0, driver.rfind(driver_entry)) + std::string(judge_entry);
}

}  // namespace coevo::user

#include "tests/jit/workbench.hpp"

#include <csetjmp>
#include <stdexcept>

#include "base/files.hpp"
#include "env/pacer.hpp"
#include "jit/linked_object.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

class Host : public TrajectoryHost {
public:
    std::jmp_buf escape;
    std::string fault;

    TrajectoryCounters& counters() override { return counters_; }
    void improved(std::string_view, double) override {}
    void infeasible(int, std::string_view) override {}
    bool cancelled() override { return false; }
    void abort(bool, std::string_view reason) override {
        fault = reason;
        std::longjmp(escape, 1);
    }

private:
    TrajectoryCounters counters_;
};

void invoke(void* entry, Host& host, const toy::Values& input, toy::Values& output) {
    toy::FastEnv env;
    if (setjmp(host.escape) == 0)
        output =
            reinterpret_cast<toy::Values (*)(const toy::Values&, toy::FastEnv&)>(entry)(input, env);
}

}  // namespace

void slow_kernel() {
    charge(1'000'000);
}

ProblemSpec toy_spec() {
    ProblemSpec spec;
    spec.header = source_dir() / "tests/jit/toy.hpp";
    spec.scope = "toy";
    spec.components = {{"step", "step_operator", "Values", "const Values& input, FastEnv& env"}};
    return spec;
}

jit::Compiler& compiler() {
    static jit::Compiler shared({resource_dir(), binary_dir() / "jit-test-cache", 200'000'000});
    return shared;
}

std::string step(const std::string& body) {
    return "Values step_operator(const Values& input, FastEnv& env) {\n" + body + "\n}\n";
}

jit::Object accepted(const std::string& source, const jit::Options& options) {
    jit::Compiled compiled = compiler().compile_operator(toy_spec(), 0, source, options);
    if (const auto* rejection = std::get_if<Rejection>(&compiled))
        throw std::runtime_error(rejection->stage + ": " + rejection->message);
    return std::get<jit::Object>(compiled);
}

Rejection refusal(const std::string& source, const jit::Options& options) {
    jit::Compiled compiled = compiler().compile_operator(toy_spec(), 0, source, options);
    const auto* rejection = std::get_if<Rejection>(&compiled);
    return rejection ? *rejection : Rejection{"accepted", ""};
}

Call call(const jit::Object& object, const toy::Values& input, std::uint64_t seed) {
    const jit::LinkedObject linked(object.bytes);
    void* const entry = linked.find(jit::operator_symbol(0));
    TrajectoryCall trajectory;
    trajectory.seed = seed;
    trajectory.budget = {.work = 10'000'000, .slices = 1};
    trajectory.operators = {&entry, 1};
    Host host;
    Pacer pacer(trajectory, host, 0);
    pacer.begin_call(0);
    Call result;
    const std::int64_t before = coevo_meter.used;
    [[maybe_unused]] const LeaksAllowed leaks;
    invoke(entry, host, input, result.output);
    result.work = coevo_meter.used - before;
    result.fault = host.fault;
    return result;
}

}  // namespace coevo::test

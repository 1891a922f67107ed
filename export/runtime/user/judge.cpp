#include "env/user/problem.hpp"
#include "export/runtime/boundary.hpp"
#include "export/runtime/fork_guard.hpp"

// The problem's own reader and scorer. Only the JIT's object has the two weak symbols.
extern "C" {
void coevo_user_judge(const coevo::user::Question& question, coevo::user::Answer& answer);
[[gnu::weak]] void coevo_initialise_coevo_user_judge();
[[gnu::weak]] void coevo_finalise_coevo_user_judge();
}

namespace coevo::library {
namespace {

struct JudgedProblem {
    JudgedProblem() {
        if (coevo_initialise_coevo_user_judge != nullptr) coevo_initialise_coevo_user_judge();
    }
    ~JudgedProblem() {
        if (coevo_finalise_coevo_user_judge != nullptr) coevo_finalise_coevo_user_judge();
    }

    const ProblemPtr problem = user::make_problem({}, user::direct_judge(coevo_user_judge));
};

const Problem& judged_problem() {
    const ForkGuard guard;  // A child would wait for ever for a static that was being initialised.
    static const JudgedProblem judged;
    return *judged.problem;
}

}  // namespace

InstancePtr read_instance(std::string_view bytes, const std::string& file) {
    return judged_problem().read(bytes, file);
}

}  // namespace coevo::library

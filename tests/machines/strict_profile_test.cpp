// The program under a seccomp profile like a strict container's.
#include <gmock/gmock.h>
#include <linux/prctl.h>
#include <seccomp.h>

#include <thread>

#include "sandbox/requirements.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

/// A filter binds only the thread that installs it, and the processes which that starts.
Finished under_profile(std::uint32_t action, int call, const std::vector<scmp_arg_cmp>& conditions,
                       const std::vector<std::string>& arguments) {
    Finished finished;
    std::thread([&] {
        scmp_filter_ctx profile = seccomp_init(SCMP_ACT_ALLOW);
        ASSERT_EQ(
            seccomp_rule_add_array(profile, action, call, conditions.size(), conditions.data()), 0);
        ASSERT_EQ(seccomp_load(profile), 0);
        seccomp_release(profile);
        finished = run_program(arguments);
    }).join();
    return finished;
}

Finished without_seccomp(std::uint32_t action, const std::vector<std::string>& arguments) {
    return under_profile(action, SCMP_SYS(prctl), {{0, SCMP_CMP_EQ, PR_SET_SECCOMP, 0}}, arguments);
}

TEST(StrictProfile, ThisMachineLacksNothing) {
    for (const sandbox::Lack& lack : sandbox::unmet_requirements()) ADD_FAILURE() << lack.cause;
}

TEST(StrictProfile, DoctorNamesWhatIsRefusedIgnoredOrFatal) {
    const std::pair<std::uint32_t, const char*> cases[] = {
        {SCMP_ACT_ERRNO(EINVAL), "Invalid argument"},
        {SCMP_ACT_ERRNO(0), "Operation not supported"},
        {SCMP_ACT_KILL_PROCESS, "the process was killed by signal 31"}};
    for (const auto& [action, cause] : cases) {
        const Finished doctor = without_seccomp(action, {"doctor"});
        EXPECT_EQ(doctor.code, 3);
        EXPECT_THAT(doctor.out,
                    HasSubstr(std::string("seccomp filters (prctl(PR_SET_SECCOMP): ") + cause));
        EXPECT_THAT(doctor.out, HasSubstr("gVisor"));
    }
    const Finished doctor =
        under_profile(SCMP_ACT_ERRNO(EPERM), SCMP_SYS(memfd_create), {}, {"doctor"});
    EXPECT_THAT(doctor.out, HasSubstr("memfd_create: Operation not permitted"));
    EXPECT_THAT(doctor.out, testing::Not(HasSubstr("seccomp filters")));
}

TEST(StrictProfile, NoOperatorRunsWhereAFilterIsRefusedOrIgnored) {
    const TempFolder folder;
    const std::string source = folder.write(
        "route.cpp", "Tour route_operator(const Tour& t, const Packing&, FastEnv&) { return t; }");
    for (const std::uint32_t action : {SCMP_ACT_ERRNO(EINVAL), SCMP_ACT_ERRNO(0)}) {
        const Finished check = without_seccomp(action, {"check", "ttp", source});
        EXPECT_EQ(check.code, 3) << check.out;
        EXPECT_THAT(check.err, HasSubstr("coevo-jit doctor"));
    }
}

}  // namespace
}  // namespace coevo::test

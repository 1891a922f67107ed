#include "cli/run/test_json.hpp"

#include "cli/json.hpp"
#include "core/method/evidence.hpp"
#include "report/summary.hpp"

namespace coevo::cli {

Json test_json(const RunInfo& info, const TestRecord& test) {
    Json out{{"seed_pair", test.seed_mean}, {"best_pair", test.best_mean}, {"wins", test.wins},
             {"ties", test.ties},           {"losses", test.losses},       {"faults", test.faults}};
    out.update(interval_json(test.gain, "gain"));
    if (const auto gap = report::mean_gap(info, test, &TestCase::best)) {
        out["gap"] = *gap;
        out["seed_gap"] = *report::mean_gap(info, test, &TestCase::seed);
    }
    if (!test.fault.empty()) out["fault"] = test.fault;
    for (int at = 0; at < std::ssize(test.contributions); ++at) {
        Json& added = out["contributions"][info.components.at(at)] =
            interval_json(test.contributions[at], "gain");
        added["idle"] = is_idle(test.contributions, at);
    }
    return out;
}

}  // namespace coevo::cli

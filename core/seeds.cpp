#include "core/seeds.hpp"

#include <fmt/core.h>

#include <set>

#include "base/errors.hpp"

namespace coevo {
namespace {

std::vector<Verdict> validate_all(const std::vector<OperatorRecord>& records, Evaluator& evaluator,
                                  TaskPool& pool) {
    std::vector<std::future<Verdict>> pending;
    for (const OperatorRecord& record : records)
        pending.push_back(pool.submit([&evaluator, record] {
            return evaluator.validate({record.component, record.source});
        }));
    std::vector<Verdict> verdicts;
    for (std::future<Verdict>& verdict : pending) verdicts.push_back(verdict.get());
    return verdicts;
}

std::string refusal(const std::string& what, const Rejection& rejection) {
    return fmt::format("{} is rejected at the {} stage:\n{}", what, rejection.stage,
                       rejection.message);
}

}  // namespace

Seeds gather_seeds(const ProblemSpec& spec, const Team& pair, bool tools, Evaluator& evaluator) {
    std::vector<OperatorRecord> records;
    for (int component = 0; component < std::ssize(pair); ++component)
        records.push_back(
            {.component = component, .idea = "from --pair", .source = pair[component]});
    for (int component = 0; component < std::ssize(spec.components); ++component)
        for (const SeedOperator& seed : spec.components[component].seeds)
            records.push_back({.component = component, .idea = seed.name, .source = seed.source});
    TaskPool pool(evaluator.slots());
    const std::vector<Verdict> verdicts = validate_all(records, evaluator, pool);

    Seeds seeds(spec.components.size());
    std::set<std::pair<int, std::string>> known;
    for (std::size_t at = 0; at < records.size(); ++at) {
        const OperatorRecord& record = records[at];
        const std::string& name = spec.components[record.component].name;
        if (const auto* valid = std::get_if<ValidOperator>(&verdicts[at])) {
            if (known.emplace(record.component, valid->fingerprint).second)
                seeds[record.component].push_back({record.idea, record.source});
        } else if (at < pair.size()) {
            throw InputError(refusal(name + ".cpp of --pair", std::get<Rejection>(verdicts[at])));
        } else if (tools) {
            throw InputError(refusal(fmt::format("the {} seed {}", name, record.idea),
                                     std::get<Rejection>(verdicts[at])));
        }
    }
    for (std::size_t component = 0; component < seeds.size(); ++component)
        if (seeds[component].empty())
            throw InputError(fmt::format("{} has no seed for {}{}; give one with --pair", spec.name,
                                         spec.components[component].name,
                                         tools ? "" : " that works without FastEnv's tools"));
    return seeds;
}

void validate_stored(std::vector<OperatorRecord>& records, Evaluator& evaluator, TaskPool& pool) {
    const std::vector<Verdict> verdicts = validate_all(records, evaluator, pool);
    for (std::size_t at = 0; at < records.size(); ++at) {
        OperatorRecord& record = records[at];
        if (const auto* rejection = std::get_if<Rejection>(&verdicts[at]))
            throw InputError(refusal(record.id > 0 ? fmt::format("stored operator {}", record.id)
                                                   : "the stored seed " + record.idea,
                                     *rejection));
        record.fingerprint = std::get<ValidOperator>(verdicts[at]).fingerprint;
    }
}

}  // namespace coevo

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
        pending.push_back(pool.submit([&evaluator, &pool, record] {
            return evaluator.validate(
                {.component = record.component, .source = record.source, .stop = pool.stop()});
        }));
    std::vector<Verdict> verdicts;
    for (std::future<Verdict>& verdict : pending) verdicts.push_back(verdict.get());
    return verdicts;
}

}  // namespace

Seeds gather_seeds(const ProblemSpec& spec, const Team& pair, bool tools, Evaluator& evaluator,
                   const StopToken& stop) {
    std::vector<OperatorRecord> records;
    for (int component = 0; component < std::ssize(pair); ++component)
        records.push_back(
            {.component = component, .idea = "from --pair", .source = pair[component]});
    for (int component = 0; component < std::ssize(spec.components); ++component)
        for (const SeedOperator& seed : spec.components[component].seeds)
            records.push_back({.component = component, .idea = seed.name, .source = seed.source});
    TaskPool pool(evaluator.slots(), stop);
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
            throw InputError(
                describe_rejection(name + ".cpp of --pair", std::get<Rejection>(verdicts[at])));
        } else if (tools) {
            throw InputError(describe_rejection(fmt::format("the {} seed {}", name, record.idea),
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

void validate_stored(const std::vector<OperatorRecord>& records, Families& families) {
    std::vector<std::pair<int, std::string>> sources;
    for (const OperatorRecord& record : records)
        sources.emplace_back(record.component, record.source);
    const std::vector<Verdict> verdicts = families.validate_all(sources, Origin::stored);
    for (std::size_t at = 0; at < records.size(); ++at)
        if (const auto* rejection = std::get_if<Rejection>(&verdicts[at]))
            throw InputError(describe_rejection(
                records[at].id > 0 ? fmt::format("stored operator {}", records[at].id)
                                   : "the stored seed " + records[at].idea,
                *rejection));
}

}  // namespace coevo

#include "engine/profiling.hpp"

#include <algorithm>
#include <cmath>
#include <coevo/runtime.hpp>

#include "base/codec.hpp"
#include "engine/faults.hpp"
#include "engine/linked_team.hpp"
#include "engine/supervision.hpp"
#include "jit/profile_table.hpp"

namespace coevo::engine {
namespace {

struct Improvement {
    double work = 0;
    double objective = 0;
};

struct Books {
    std::vector<jit::ProfileTable> tables;
    std::vector<Improvement> improvements;  ///< The start comes first.

    auto fields() { return std::tie(tables, improvements); }
};

class ProfilingHost : public RecordingHost {
public:
    explicit ProfilingHost(Record& record) : RecordingHost(record) {
        improvements_.reserve(most_improvements);
    }

    /// It allocates nothing, because the heap is now the search's.
    void improved(std::string_view /*solution*/, double objective) override {
        if (improvements_.size() == most_improvements) {
            for (std::size_t kept = 0; kept < most_improvements / 2; ++kept)
                improvements_[kept] = improvements_[2 * kept];
            improvements_.resize(most_improvements / 2);
        }
        improvements_.push_back({static_cast<double>(coevo_meter.used), objective});
    }

    const std::vector<Improvement>& improvements() const { return improvements_; }

private:
    static constexpr std::size_t most_improvements = 4096;
    std::vector<Improvement> improvements_;
};

/// `total` includes what the evaluator did for the operator.
WorkProfile shares_of(const jit::ProfileTable& table, double total) {
    WorkProfile profile;
    double booked = 0;
    for (int index = 0; index < jit::ProfileTable::capacity; ++index) {
        const double work = table.work[index];
        if (!std::isfinite(work) || work <= 0 || total <= 0) continue;
        const jit::ProfileTable::Name& name = table.names[index];
        profile.push_back({plain_text({name.begin(), std::ranges::find(name, '\0')}),
                           std::min(work / total, 1.0)});
        booked += profile.back().share;
    }
    if (total > 0 && booked < 1) profile.push_back({evaluator_entry, 1 - booked});
    return profile;
}

std::optional<GainTimes> gain_times(const std::vector<Improvement>& improvements, double work) {
    if (improvements.size() < 2 || work <= 0) return std::nullopt;
    const auto gain = [&](const Improvement& each) {
        return std::abs(each.objective - improvements.front().objective);
    };
    const auto time_of = [&](double part) {
        for (const Improvement& each : improvements)
            if (gain(each) >= part * gain(improvements.back()) && each.work >= 0)
                return std::min(each.work / work, 1.0);
        return 1.0;
    };
    return GainTimes{time_of(0.5), time_of(0.9), time_of(1)};
}

}  // namespace

RunReply profile_confined(const RunRequest& request, LinkCache& links, Record& record) {
    ProfilingHost host(record);
    std::vector<const jit::ProfileTable*> tables;
    const auto find_tables = [&](const LinkedTeam& team) {
        for (int component = 0; component < std::ssize(request.operators); ++component)
            tables.push_back(static_cast<const jit::ProfileTable*>(
                team.address_of(component, jit::profile_symbol(component))));
    };
    const auto search = [&](const LinkedTeam& team) {
        team.run(team.call(), host);
        Books books{.improvements = host.improvements()};
        for (const jit::ProfileTable* table : tables) books.tables.push_back(*table);
        record.solutions().publish(codec::encode(books));
    };
    return run_in_child(request, links, host, search, find_tables);
}

TeamProfile profile_team(const ProblemSpec& spec, const TrajectoryTask& task, ObjectStore& objects,
                         WorkerPool& workers) {
    // The books slow the code down as index checks do, so it gets the same allowance of time.
    Assignment assignment{spec, task, objects.driver(task.stop), {}, true};
    for (const std::string& source : task.team) {
        const int component = static_cast<int>(assignment.operators.size());
        const auto compiled = objects.get(component, source, {.profile = true}, task.stop);
        if (!compiled->stage.empty()) return {.repeatable = compiled->repeatable};
        assignment.operators.push_back(compiled->object);
    }
    const RunRequest request = make_request(assignment);
    const WorkerPool::Lease worker = workers.lease();
    const RunReply reply = worker->run(Kind::profile, codec::encode(request), task.stop);
    const Claims claims = worker->record().claims(static_cast<int>(task.team.size()));
    if (const std::optional<Fault> fault = find_fault(reply, claims, request.limits))
        return {.repeatable = fault->repeatable};
    Books books;
    const std::string published = worker->record().solutions().latest().value_or("");
    if (!codec::decode_into(published, books) || books.tables.size() != task.team.size()) return {};

    TeamProfile profile{
        .gains = gain_times(books.improvements, static_cast<double>(claims.counters.work))};
    for (std::size_t component = 0; component < books.tables.size(); ++component)
        profile.operators.push_back(
            shares_of(books.tables[component],
                      static_cast<double>(claims.counters.operators[component].work)));
    return mean_profile({profile});
}

}  // namespace coevo::engine

#include "core/run_record.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/store/tables.hpp"

namespace coevo {
namespace {

AttemptRecord attempt_of(AttemptRow row) {
    if (!row.rejection.stage.empty()) row.attempt.rejection = std::move(row.rejection);
    return std::move(row.attempt);
}

}  // namespace

bool holds_run(const std::filesystem::path& folder) {
    std::error_code unreadable;
    return std::filesystem::exists(folder / "run.db", unreadable);
}

RunRecord::RunRecord(const std::filesystem::path& folder, const LockWait& wait)
    : folder_(folder), database_(open_run(folder, Database::Mode::read, wait)) {
    const Transaction snapshot(*database_);
    std::tie(info_, settings_) = read_run(*database_);
    last_ = database_->integer("SELECT coalesce(max(generation), -1) FROM generations");
    if (const auto row = select_one<TestRow>(*database_, "", {}, false)) {
        test_ = row->test;
        test_->cases = select<TestCase>(*database_);
    }
}

RunRecord::~RunRecord() = default;

std::string RunRecord::problem_argument() const {
    return info_.user_problem ? (folder_ / "problem").string() : info_.problem;
}

std::vector<GenerationRecord> RunRecord::generations() const {
    return select<GenerationRecord>(*database_, "WHERE generation <= ? ORDER BY generation",
                                    {last_});
}

std::optional<GenerationRecord> RunRecord::last_generation() const {
    return select_one<GenerationRecord>(*database_, "WHERE generation = ?", {last_});
}

TeamIds RunRecord::best_team() const {
    return test_ ? test_->best_team : last_generation().value_or(GenerationRecord{}).best;
}

std::vector<OperatorRecord> RunRecord::operators(bool with_sources) const {
    auto records =
        select<OperatorRecord>(*database_, "WHERE born <= ? ORDER BY id", {last_}, with_sources);
    for (OperatorRecord& record : records)
        if (record.pruned > last_) record.pruned.reset();
    return records;
}

std::optional<OperatorRecord> RunRecord::find_operator(OperatorId id) const {
    std::optional<OperatorRecord> record = read_operator(*database_, id);
    if (!record || record->born > last_) return std::nullopt;
    if (record->pruned > last_) record->pruned.reset();
    return record;
}

std::vector<TeamRecord> RunRecord::teams() const {
    const OperatorId newest =
        database_->integer("SELECT max(id) FROM operators WHERE born <= ?", {last_});
    std::vector<TeamRecord> records = select<TeamRecord>(*database_);
    std::erase_if(records, [&](const TeamRecord& team) {
        return std::ranges::any_of(team.members, [&](OperatorId id) { return id > newest; });
    });
    std::ranges::sort(records, {}, &TeamRecord::members);
    return records;
}

std::vector<AttemptRecord> RunRecord::attempts(bool with_texts) const {
    std::map<std::int64_t, Reply> replies;
    for (ReplyRow& row : select<ReplyRow>(*database_, "ORDER BY rowid", {}, with_texts))
        replies[row.request] = std::move(row.stored.reply);
    std::vector<AttemptRecord> records;
    for (AttemptRow& row :
         select<AttemptRow>(*database_, "WHERE generation <= ? ORDER BY request", {last_})) {
        row.attempt.reply = std::move(replies[row.attempt.id]);
        records.push_back(attempt_of(std::move(row)));
    }
    return records;
}

std::optional<AttemptRecord> RunRecord::find_attempt(std::int64_t request_id) const {
    auto row = select_one<AttemptRow>(*database_, "WHERE request = ? AND generation <= ?",
                                      {request_id, last_});
    if (!row) return std::nullopt;
    row->attempt.reply = reply(request_id).value_or(StoredReply{}).reply;
    return attempt_of(std::move(*row));
}

std::optional<StoredReply> RunRecord::reply(std::int64_t request_id) const {
    return read_reply(*database_, request_id);
}

std::vector<WriterUsage> RunRecord::usage_by_writer() const {
    std::vector<WriterUsage> writers;
    for (const ReplyRow& row :
         select<ReplyRow>(*database_, "ORDER BY writer, request", {}, false)) {
        if (writers.empty() || writers.back().writer != row.stored.writer)
            writers.push_back({row.stored.writer});
        ++writers.back().replies;
        add(writers.back().usage, row.stored.reply.usage);
    }
    return writers;
}

TimeSplit RunRecord::time_split() const {
    TimeSplit total;
    for (const GenerationRecord& record : generations()) {
        total.wall += record.time.wall;
        total.writing += record.time.writing;
        total.validating += record.time.validating;
        total.training += record.time.training;
        total.in_operators += record.time.in_operators;
        total.validation += record.time.validation;
    }
    if (const auto row = select_one<TestRow>(*database_, "", {}, false); row && test_) {
        total.wall += row->wall;
        total.in_operators += row->in_operators;
        total.test = row->seconds;
    }
    return total;
}

std::optional<TestRecord> RunRecord::test() const {
    return test_;
}

std::optional<SolvedInstance> RunRecord::solved_example() const {
    auto row = test_ ? select_one<TestRow>(*database_) : std::nullopt;
    if (!row) return std::nullopt;
    return std::move(row->example);
}

std::vector<StoredInstance> RunRecord::instances(Role role) const {
    return read_instances(*database_, role);
}

std::vector<std::vector<SeedOperator>> RunRecord::seeds() const {
    return read_seeds(*database_, info_.components.size());
}

}  // namespace coevo

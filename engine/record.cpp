#include "engine/record.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace coevo::engine {
namespace {

using Note = std::array<char, 480>;

void write_note(Note& note, std::string_view text) {
    note[text.copy(note.data(), note.size() - 1)] = '\0';
}

std::string read_note(const Note& note) {
    return plain_text({note.begin(), std::find(note.begin(), note.end(), '\0')});
}

// The ceilings leave room to add up the claims of a whole run without overflow.
std::int64_t sound_count(std::int64_t count) {
    return std::clamp<std::int64_t>(count, 0, std::int64_t{1} << 48);
}

double sound_amount(double amount) {
    return std::isfinite(amount) ? std::clamp(amount, 0.0, 1e100) : 0;
}

OperatorCounters sound(const OperatorCounters& claimed) {
    const std::int64_t calls = sound_count(claimed.calls);
    return {calls,
            std::min(calls, sound_count(claimed.accepted)),
            std::min(calls, sound_count(claimed.infeasible)),
            sound_count(claimed.work),
            sound_count(claimed.moves_tested),
            sound_amount(claimed.direct_gain),
            sound_amount(claimed.suggested_gain)};
}

int sound_component(int claimed, int components) {
    return claimed >= 0 && claimed < components ? claimed : -1;
}

/// The inbox is the last ninth of the memory, and starts at a whole word.
constexpr std::size_t inbox_offset(std::size_t memory) {
    return memory / 9 * 8;
}

}  // namespace

struct Record::Header {
    TrajectoryCounters counters;
    double operator_seconds;
    int cancel;
    int asked;
    int answered;
    int complaint;
    Note complaint_text;
    std::array<Note, max_components> infeasible;
};

Record::Record(std::span<std::byte> memory)
    : header_(reinterpret_cast<Header*>(memory.data())),
      solutions_(memory.first(inbox_offset(memory.size())).subspan(sizeof(Header))),
      inbox_(memory.subspan(inbox_offset(memory.size()))) {
    static_assert(sizeof(Header) + sandbox::Channel::overhead <= inbox_offset(least_size));
}

std::optional<int> Record::waiting() const {
    const int asked = std::atomic_ref(header_->asked).load();
    if (asked == std::atomic_ref(header_->answered).load() || cancelled()) return std::nullopt;
    return asked;
}

void Record::ask(int meetings) {
    std::atomic_ref(header_->asked).store(meetings);
}

void Record::answer(int asked) {
    std::atomic_ref(header_->answered).store(asked);
}

TrajectoryCounters& Record::counters() {
    return header_->counters;
}

void Record::add_operator_seconds(double seconds) {
    header_->operator_seconds += seconds;
}

bool Record::cancelled() const {
    return std::atomic_ref(header_->cancel).load() != 0;
}

void Record::complain(Complaint complaint, std::string_view text) {
    write_note(header_->complaint_text, text);
    header_->complaint = static_cast<int>(complaint);
}

void Record::note_infeasible(int component, std::string_view reason) {
    Note& note = header_->infeasible.at(static_cast<std::size_t>(component));
    if (note[0] == '\0') write_note(note, reason);
}

void Record::cancel() {
    std::atomic_ref(header_->cancel).store(1);
}

int Record::running(int components) const {
    return sound_component(std::atomic_ref(header_->counters.running).load(), components);
}

Claims Record::claims(int components) const {
    const Header header = *header_;
    Claims claims;
    claims.counters.running = sound_component(header.counters.running, components);
    claims.counters.iterations = sound_count(header.counters.iterations);
    claims.counters.work = sound_count(header.counters.work);
    claims.operator_seconds = sound_amount(header.operator_seconds);
    for (int component = 0; component < std::min(components, max_components); ++component) {
        claims.counters.operators[component] = sound(header.counters.operators[component]);
        claims.infeasible[component] = read_note(header.infeasible[component]);
    }
    if (header.complaint != 0) {
        const bool known = header.complaint > 0 &&
                           header.complaint <= static_cast<int>(Complaint::oversized_solution);
        claims.complaint = known ? static_cast<Complaint>(header.complaint) : Complaint::misuse;
        claims.complaint_text = read_note(header.complaint_text);
    }
    return claims;
}

std::string plain_text(std::string_view text) {
    std::string plain(text);
    for (char& letter : plain) {
        if (letter == '\n' || letter == '\t') letter = ' ';
        if (letter < ' ' || letter > '~') letter = '?';
    }
    return plain;
}

}  // namespace coevo::engine

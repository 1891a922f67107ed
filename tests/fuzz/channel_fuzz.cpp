// The input is the shared memory as a child left it. What the parent reads from it must be safe to
// use, and the solutions in it must be safe to score.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "engine/faults.hpp"
#include "engine/record.hpp"
#include "env/problems.hpp"

namespace coevo::engine {
namespace {

constexpr int components = 2;

void require(bool holds) {
    if (!holds) std::abort();
}

bool is_plain(const std::string& text) {
    return std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; });
}

void check_claims(const Claims& claims) {
    require(claims.counters.running >= -1 && claims.counters.running < components);
    require(claims.counters.work >= 0 && claims.counters.iterations >= 0);
    for (const OperatorCounters& each : claims.counters.operators) {
        require(each.accepted >= 0 && each.accepted <= each.calls && each.work >= 0);
        require(std::isfinite(each.direct_gain + each.suggested_gain));
        require(each.direct_gain >= 0 && each.suggested_gain >= 0);
    }
    require(std::ranges::all_of(claims.infeasible, is_plain));
    if (const auto fault = find_fault({}, claims, {})) require(is_plain(fault->message));
}

void check_solution(std::string_view solution) {
    static const std::vector<InstancePtr> instances = [] {
        std::vector<InstancePtr> made;
        for (const ProblemPtr& problem : builtin_problems())
            made.push_back(problem->generate({.size = problem->spec().tiny_size}));
        return made;
    }();
    for (const InstancePtr& instance : instances) {
        const Score score = instance->score(solution);
        require(score.feasible ? std::isfinite(score.objective) : !score.message.empty());
    }
}

/// The bytes are repeated, so that a short input reaches the header and the channel alike.
void check_memory(std::string_view bytes) {
    std::vector<std::uint64_t> words(Record::least_size / sizeof(std::uint64_t));
    const std::span<std::byte> memory = std::as_writable_bytes(std::span(words));
    for (std::size_t at = 0; !bytes.empty() && at < memory.size(); at += bytes.size())
        std::memcpy(&memory[at], bytes.data(), std::min(bytes.size(), memory.size() - at));
    Record record(memory);
    check_claims(record.claims(components));
    for (const unsigned back : {0U, 1U})
        if (const auto solution = record.solutions().latest(back)) check_solution(*solution);
    check_solution(bytes);
}

}  // namespace
}  // namespace coevo::engine

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    coevo::engine::check_memory({reinterpret_cast<const char*>(data), size});
    return 0;
}

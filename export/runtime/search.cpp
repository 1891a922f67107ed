#include <algorithm>
#include <array>
#include <coevo/runtime.hpp>

#include "core/trajectory.hpp"
#include "env/memory/allocation.hpp"

#define COEVO_FOR_COMPONENTS(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#define COEVO_OPERATOR(index) coevo_operator_##index
#define COEVO_FINALISER(index) coevo_finalise_##index

// What the team's objects define. A weak symbol that none of them defines is null.
extern "C" {
using Procedure = void();
[[gnu::weak]] Procedure COEVO_FOR_COMPONENTS(COEVO_OPERATOR), COEVO_FOR_COMPONENTS(COEVO_FINALISER),
    coevo_initialise_coevo_trajectory, coevo_finalise_coevo_trajectory;
void coevo_trajectory(const coevo::TrajectoryCall& call, coevo::TrajectoryHost& host);
}

namespace {

using Procedures = std::array<Procedure*, coevo::max_components>;

void call_if_defined(Procedure* procedure) {
    if (procedure != nullptr) procedure();
}

/// The lifetime of the statics in code that the JIT compiled.
struct Statics {
    Statics() { call_if_defined(coevo_initialise_coevo_trajectory); }
    ~Statics() {
        std::ranges::for_each(Procedures{COEVO_FOR_COMPONENTS(COEVO_FINALISER)}, call_if_defined);
        call_if_defined(coevo_finalise_coevo_trajectory);
    }
};

}  // namespace

/// Runs a trajectory. It is all that the inner library exports.
extern "C" COEVO_API void coevo_search(const coevo::TrajectoryCall& call,
                                       coevo::TrajectoryHost& host,
                                       [[maybe_unused]] coevo::Heap& heap) {
#ifndef COEVO_UNMETERED  // A rebuilt library shares libstdc++, and so its allocator, with others.
    const coevo::HeapScope scope(heap);
#endif
    std::array<void*, coevo::max_components> operators{};
    std::size_t count = 0;
    for (Procedure* function : Procedures{COEVO_FOR_COMPONENTS(COEVO_OPERATOR)})
        if (function != nullptr) operators[count++] = reinterpret_cast<void*>(function);
    coevo::TrajectoryCall complete = call;
    complete.operators = {operators.data(), count};
    const Statics statics;
    coevo_trajectory(complete, host);
}

#include "engine/faults.hpp"

#include <fmt/format.h>

namespace coevo::engine {
namespace {

using sandbox::Ending;

std::string out_of_memory(const sandbox::Limits& limits) {
    return fmt::format(
        "ran out of memory (the limit is {} MiB): look for a container that grows "
        "without bound or a size that is negative or quadratic",
        limits.memory_bytes >> 20);
}

std::string describe(Complaint complaint, const std::string& text, const sandbox::Limits& limits) {
    switch (complaint) {
        case Complaint::exception:
            return "threw " + text;
        case Complaint::out_of_memory:
            return out_of_memory(limits);
        case Complaint::oversized_solution:
            return "a solution is larger than the limit of 64 MiB";
        default:
            return text;
    }
}

std::string describe_crash(const std::string& signal) {
    if (signal == "SIGFPE") return "crashed (SIGFPE): an integer division or remainder by zero";
    if (signal == "SIGILL" || signal == "SIGTRAP")
        return fmt::format(
            "crashed ({}): it reached undefined behaviour, such as a null pointer "
            "or the end of a function that must return a value",
            signal);
    return fmt::format(
        "crashed ({}): an invalid memory access; check indices, iterators and "
        "references into containers that have changed",
        signal);
}

/// The runtime explains an abort in the last that it prints; what else was printed may vary between
/// runs.
std::string describe_abort(const std::string& output) {
    if (output.find("terminate called") != std::string::npos)
        return "ended in std::terminate: an exception left a destructor or a noexcept function";
    for (const char* sign : {"free():", "malloc():", "corrupt", "munmap_chunk"})
        if (output.find(sign) != std::string::npos)
            return "corrupted the heap: it wrote outside an array or freed memory twice";
    return "called abort(): return the unchanged component instead";
}

std::optional<std::string> describe(const sandbox::ChildResult& result,
                                    const sandbox::Limits& limits) {
#ifdef COEVO_SANITIZE
    // A sanitizer ends the child in its own way, also where `new` would have thrown.
    for (const char* sign : {"out of memory", "out-of-memory", "requested allocation size"})
        if (result.output.find(sign) != std::string::npos) return out_of_memory(limits);
    for (const char* sign : {"ERROR: AddressSanitizer", "runtime error:"})
        if (const std::size_t at = result.output.find(sign); at != std::string::npos)
            return "crashed under a sanitizer: " + plain_text(result.output.substr(at, 400));
#endif
    switch (result.ending) {
        case Ending::returned:
        case Ending::stopped:
            return std::nullopt;
        case Ending::exited:
            return "called exit(): return the unchanged component instead";
        case Ending::aborted:
            return describe_abort(result.output);
        case Ending::crashed:
            return describe_crash(result.detail);
        case Ending::stack_overflow:
            return fmt::format(
                "overflowed the stack of {} MiB: bound the recursion, and keep "
                "large arrays in a std::vector",
                limits.stack_bytes >> 20);
        case Ending::cpu_limit:
            return "hit the CPU-time limit: test env.should_stop() in every search loop";
        case Ending::output_limit:
            return fmt::format("printed more than {} KiB: remove the printing",
                               limits.output_bytes >> 10);
        case Ending::forbidden_call:
            return fmt::format(
                "made the forbidden system call {}: an operator only computes, "
                "with no files, processes, threads or sockets",
                result.detail);
        case Ending::unprepared:
            return "could not be linked: " + plain_text(result.detail);
    }
    return std::nullopt;
}

}  // namespace

std::optional<Fault> find_fault(const sandbox::ChildResult& result, const Claims& claims,
                                const sandbox::Limits& limits) {
    const int component = claims.counters.running;
    if (claims.complaint != Complaint::none)
        return Fault{component, describe(claims.complaint, claims.complaint_text, limits)};
    const std::optional<std::string> message = describe(result, limits);
    if (!message) return std::nullopt;
    return Fault{component, *message, result.ending != Ending::cpu_limit};
}

std::string describe_fault(const Fault& fault, const ProblemSpec& spec) {
    if (fault.component < 0) return "the search failed: " + fault.message;
    return fmt::format("the {} operator failed: {}", spec.components[fault.component].name,
                       fault.message);
}

Fault uncounted_work_fault(int component) {
    return {component,
            "took far more CPU time than its counted work explains, so the result is refused: "
            "avoid huge allocations, copies and printing inside loops",
            false};
}

}  // namespace coevo::engine

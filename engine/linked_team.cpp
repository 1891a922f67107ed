#include "engine/linked_team.hpp"

#include <cxxabi.h>

#include <cerrno>
#include <cstdlib>
#include <ctime>
#include <typeinfo>

#include "base/errors.hpp"
#include "env/memory/allocation.hpp"
#include "env/memory/search_memory.hpp"
#include "env/problems.hpp"
#include "jit/compiler.hpp"
#include "jit/values.hpp"

namespace coevo::engine {
namespace {

void* find(const jit::LinkedObject& object, const std::string& symbol) {
    void* address = object.find(symbol);
    if (!address) throw OutsideError("the compiled code does not define " + symbol);
    return address;
}

std::string current_exception_type() {
    const std::type_info* type = abi::__cxa_current_exception_type();
    if (!type) return "an exception";
    const std::unique_ptr<char, decltype(&std::free)> name(
        abi::__cxa_demangle(type->name(), nullptr, nullptr, nullptr), std::free);
    return name ? name.get() : type->name();
}

double cpu_seconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

LinkedTeam::LinkedTeam(const RunRequest& request, const LinkCache& links) : request_(request) {
    jit::set_values(request.values);
    const auto load = [&](const std::string& object, std::size_t place) -> const auto& {
        objects_.emplace_back(links.get(object, place))->load();
        return *objects_.back();
    };
    for (const std::string& object : request.operators) {
        const std::string symbol = jit::operator_symbol(static_cast<int>(operators_.size()));
        operators_.push_back(find(load(object, operators_.size()), symbol));
    }
    entry_ = request.driver.empty()
                 ? builtin_trajectory(request.problem)
                 : reinterpret_cast<TrajectoryEntry>(
                       find(load(request.driver, max_components), "coevo_trajectory"));
    if (!entry_) throw OutsideError("there is no search loop for the problem " + request.problem);
}

TrajectoryCall LinkedTeam::call() const {
    return {request_.instance, request_.start,    request_.seed,
            request_.budget,   request_.switches, operators_};
}

void* LinkedTeam::address_of(int component, const std::string& symbol) const {
    return find(*objects_.at(component), symbol);
}

void LinkedTeam::run(const TrajectoryCall& call, TrajectoryHost& host) const {
    const auto search = [&] {
        if (!request_.driver.empty()) objects_.back()->initialise();
        entry_(call, host);
    };
#ifdef COEVO_SANITIZE
    search();  // ASan watches only the stack and the heap that it knows.
#else
    // Just within the sandbox's limit, so that what else the child has mapped plays no part.
    const sandbox::Limits& limits = request_.limits;
    // It is never freed, as statics and exceptions point into it until the child ends.
    static auto* const memory =
        new SearchMemory(limits.stack_bytes, limits.memory_bytes / 128 * 127);
    const HeapScope scope(memory->heap());
    memory->run(search);
#endif
}

RecordingHost::RecordingHost(Record& record) : record_(record) {
    record_.counters() = {};
}

void RecordingHost::guard(const std::function<void()>& body) {
    try {
        body();
    } catch (const std::bad_alloc&) {
        errno = ENOMEM;  // See sandbox::leave().
        give_up(Complaint::out_of_memory, "");
    } catch (const std::exception& error) {
        give_up(Complaint::exception, current_exception_type() + ": " + error.what());
    } catch (...) {
        give_up(Complaint::exception, current_exception_type());
    }
}

void RecordingHost::improved(std::string_view solution, double /*objective*/) {
    if (!record_.solutions().publish(solution)) give_up(Complaint::oversized_solution, "");
}

void RecordingHost::infeasible(int component, std::string_view reason) {
    record_.note_infeasible(component, reason);
}

void RecordingHost::call_began(int /*component*/) {
    // The clock costs a system call, so later calls are sampled, at a period that no team has.
    constexpr int all_timed = 512;
    constexpr int period = 31;
    ++calls_;
    call_weight_ = calls_ <= all_timed ? 1 : calls_ % period == 0 ? period : 0;
    if (call_weight_ > 0) call_began_ = cpu_seconds();
}

void RecordingHost::call_ended() {
    if (call_weight_ > 0)
        record_.add_operator_seconds(call_weight_ * (cpu_seconds() - call_began_));
}

void RecordingHost::abort(bool overrun, std::string_view reason) {
    give_up(overrun ? Complaint::overrun : Complaint::misuse, reason);
}

void RecordingHost::give_up(Complaint complaint, std::string_view text) {
    record_.complain(complaint, text);
    sandbox::leave();
}

RunReply run_in_child(const RunRequest& request, LinkCache& links, RecordingHost& host,
                      const TeamStep& body, const TeamStep& prepare) {
    links.prepare(request);
    std::optional<LinkedTeam> team;
    const auto link = [&] {
        team.emplace(request, links);
        if (prepare) prepare(*team);
    };
    const auto search = [&] { host.guard([&] { body(*team); }); };
    sandbox::Job job{link, search, request.limits, worker_socket};
    if (!request.meetings.empty() && request.budget.work > 0)
        job.hold = [&] { return host.record().waiting().has_value(); };
    return {sandbox::run(job)};
}

}  // namespace coevo::engine

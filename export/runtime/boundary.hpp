#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "core/problem.hpp"
#include "export/runtime/interface.h"

// What the C functions of an exported library are made of.

namespace coevo::library {

/// Text that is written on first request, from any thread. It has no lock for a fork to inherit.
class LazyText {
public:
    ~LazyText() { delete text_.load(); }

    template <class Write>
    const std::string& get(const Write& write) {
        const std::string* known = text_.load();
        if (known != nullptr) return *known;
        auto written = std::make_unique<const std::string>(write());
        return text_.compare_exchange_strong(known, written.get()) ? *written.release() : *known;
    }

private:
    std::atomic<const std::string*> text_ = nullptr;
};

}  // namespace coevo::library

struct coevo_PROBLEM_instance {
    coevo::InstancePtr instance;
    mutable coevo::library::LazyText text{};
};

struct coevo_PROBLEM_solution {
    coevo::InstancePtr instance;
    coevo::Solution bytes;
    std::string warning{};
    mutable coevo::library::LazyText text{};
};

namespace coevo::library {

/// Becomes COEVO_ERROR_INFEASIBLE.
struct Infeasible : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Each problem defines it. Throws InputError.
InstancePtr read_instance(std::string_view bytes, const std::string& file);

/// Does `work`, and turns what it throws into an error code and this thread's message.
int report(void (*work)(const void*), const void* closure);

template <class Work>
int guarded(const Work& work) {
    return report([](const void* closure) { (*static_cast<const Work*>(closure))(); }, &work);
}

// The rest check an argument called `name`, and throw InputError.

template <class Value>
Value* present(Value* pointer, const char* name) {
    if (pointer == nullptr) throw InputError(std::string(name) + " is null");
    return pointer;
}

/// Where a new handle goes. It is null until then.
template <class Handle>
Handle*& result(Handle** pointer, const char* name) {
    return *present(pointer, name) = nullptr;
}

/// With an `index`, the name is that of an array. NaN lies in no range.
void check_number(double value, double low, double high, const char* name, long index = -1);
void check_whole(double value, double low, double high, const char* name, long index = -1);

/// An empty array may be null.
template <class Value>
std::span<Value> array(Value* first, std::size_t size, std::size_t most, const char* name) {
    if (size > most)
        throw InputError(std::string(name) + " has " + std::to_string(size) +
                         " elements; the limit is " + std::to_string(most));
    return {size == 0 ? first : present(first, name), size};
}

/// An array for exactly `wanted` results.
template <class Value>
Value* room(Value* first, std::size_t size, std::size_t wanted, const char* name) {
    if (size != wanted)
        throw InputError(std::string(name) + " has room for " + std::to_string(size) +
                         " elements, but the solution has " + std::to_string(wanted));
    return array(first, size, wanted, name).data();
}

}  // namespace coevo::library

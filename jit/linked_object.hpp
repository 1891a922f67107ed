#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace coevo::jit {

/// One Object, linked into this process by ORC. Each has a namespace of its own, so the names of
/// two objects never clash. The program must export its COEVO_API symbols dynamically.
class LinkedObject {
public:
    /// Links at once, on this thread, and runs none of the object's code. Throws OutsideError.
    explicit LinkedObject(std::string_view object_bytes);
    /// Likewise for a chosen address, a multiple of 4096, where nothing is mapped until load().
    LinkedObject(std::string_view object_bytes, std::uintptr_t address);
    /// Unmaps the code without running any of it, unless load() has mapped it.
    ~LinkedObject();
    LinkedObject(LinkedObject&&) noexcept;
    LinkedObject& operator=(LinkedObject&&) noexcept;

    /// Maps an object that was linked for a chosen address. Throws OutsideError.
    void load() const;

    /// Runs a Unit's static initialisers, once. An operator needs no such call: it runs its own
    /// when it is first called, so they see the trajectory's seed and are metered and charged to
    /// it.
    void initialise() const;

    /// The address of operator_symbol() or one of Unit::symbols, else null. No system calls.
    void* find(const std::string& symbol) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace coevo::jit

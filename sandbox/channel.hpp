#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"

namespace coevo::sandbox {

/// Memory that processes share. Pages cost nothing until they are written.
class SharedMemory {
public:
    explicit SharedMemory(std::size_t size);
    /// Maps the memory behind another SharedMemory's descriptor.
    explicit SharedMemory(Descriptor file);
    ~SharedMemory();
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;

    std::span<std::byte> bytes() const { return bytes_; }
    int descriptor() const { return file_.get(); }
    /// Zeroes it and gives its pages back.
    void clear();

private:
    void map(std::size_t size);

    Descriptor file_;
    std::span<std::byte> bytes_;
};

/// A child's latest message, in shared memory that starts zeroed. Messages alternate between two
/// slots, so a child that dies while writing leaves the one before whole. The reader treats the
/// memory as hostile: whatever it holds, and however it changes, reading stays within bounds.
class Channel {
public:
    /// `memory` is aligned to 8 bytes and holds at least `overhead`.
    explicit Channel(std::span<std::byte> memory);
    static constexpr std::size_t overhead = 24;

    /// Of one message, in bytes.
    std::size_t capacity() const { return capacity_; }

    /// False, and nothing changes, when the message does not fit.
    bool publish(std::string_view message);

    /// How many messages the writer claims to have published.
    std::uint64_t count() const;
    /// A copy of the last message or, with `back` 1, of the one before; none if there is no such
    /// message or it changed meanwhile.
    std::optional<std::string> latest(unsigned back = 0) const;

private:
    std::uint64_t* words_;  // The count, then each slot's length.
    char* slots_;
    std::size_t capacity_;
};

}  // namespace coevo::sandbox

#pragma once

#include <unistd.h>

#include <cerrno>
#include <string_view>
#include <utility>

namespace coevo {

/// Owns a file descriptor, which may be -1.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        reset(std::exchange(other.number_, -1));
        return *this;
    }
    ~Descriptor() { reset(); }

    int get() const { return number_; }
    void reset(int number = -1) {
        if (const int old = std::exchange(number_, number); old >= 0) close(old);
    }

private:
    int number_;
};

// What these make is closed on exec. They throw as require() does.

/// The end to read from, then the end to write to.
std::pair<Descriptor, Descriptor> make_pipe();
std::pair<Descriptor, Descriptor> make_socket_pair();

/// Closes every descriptor from `first` on. It is safe between fork and exec.
void close_from(int first);

/// False, with errno set, when not all of `bytes` could be written.
inline bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
    return true;
}

/// Whether there is something to read, or the other end has closed, within that time.
bool readable_within(int descriptor, int milliseconds);

}  // namespace coevo

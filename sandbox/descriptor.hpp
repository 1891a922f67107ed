#pragma once

#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>

namespace coevo::sandbox {

/// Confinement could not be set up. The message names the call that failed.
struct Unavailable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Passes on the result of a system call, or throws Unavailable when it is negative.
template <class Result>
Result require(Result result, const char* call) {
    if (result < 0) throw Unavailable(call + (": " + std::generic_category().message(errno)));
    return result;
}

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (number_ >= 0) ::close(number_);
    }

    int get() const { return number_; }

private:
    int number_;
};

}  // namespace coevo::sandbox

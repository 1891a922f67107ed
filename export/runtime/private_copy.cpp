#include "export/runtime/private_copy.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <limits>
#include <string>
#include <system_error>

#include "base/errors.hpp"
#include "export/runtime/fork_guard.hpp"

// The shared library that defines coevo_search, which the linker embeds in this one.
extern "C" const char _binary_search_start[], _binary_search_end[];

namespace coevo::library {
namespace {

/// What operators were validated with.
constexpr std::size_t stack_bytes = std::size_t{64} << 20;

[[noreturn]] void fail(const std::string& cause) {
    throw OutsideError("cannot load a private copy of the search: " + cause);
}

[[noreturn]] void fail_in(const std::string& call) {
    fail(call + ": " + std::generic_category().message(errno));
}

std::FILE* open_memory_file() {
    const int descriptor = ::memfd_create("coevo-search", MFD_CLOEXEC);
    if (descriptor < 0) fail_in("memfd_create");
    if (std::FILE* file = ::fdopen(descriptor, "w")) return file;
    ::close(descriptor);
    fail_in("fdopen");
}

/// The loader knows a library by its path, and one that is still loaded may have had this number.
std::string unused_path(int descriptor) {
    std::string path = "/proc/self/fd/" + std::to_string(descriptor);
    while (void* other = ::dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD)) {
        ::dlclose(other);
        path.insert(0, "/.");
    }
    return path;
}

}  // namespace

PrivateCopy::PrivateCopy()
    : memory_(stack_bytes, std::numeric_limits<std::size_t>::max()), file_(nullptr, std::fclose) {
    const ForkGuard guard;
    file_.reset(open_memory_file());
    const auto size = static_cast<std::size_t>(_binary_search_end - _binary_search_start);
    if (std::fwrite(_binary_search_start, 1, size, file_.get()) != size ||
        std::fflush(file_.get()) != 0)
        fail_in("write");
    library_ = ::dlopen(unused_path(::fileno(file_.get())).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library_ == nullptr) fail(::dlerror());
    search_ = reinterpret_cast<decltype(search_)>(::dlsym(library_, "coevo_search"));
}

PrivateCopy::~PrivateCopy() {
    const ForkGuard guard;
    ::dlclose(library_);
}

void PrivateCopy::run(const TrajectoryCall& call, TrajectoryHost& host) {
    memory_.run([&] { search_(call, host, memory_.heap()); });
}

}  // namespace coevo::library

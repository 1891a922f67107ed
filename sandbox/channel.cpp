#include "sandbox/channel.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <atomic>
#include <cstring>
#include "base/machine_failure.hpp"

namespace coevo::sandbox {

SharedMemory::SharedMemory(std::size_t size)
    : file_(require(memfd_create("coevo-channel", MFD_CLOEXEC), "memfd_create")) {
    require(ftruncate(file_.get(), static_cast<off_t>(size)), "ftruncate of shared memory");
    map(size);
}

SharedMemory::SharedMemory(Descriptor file) : file_(std::move(file)) {
    struct stat status{};
    require(fstat(file_.get(), &status), "fstat");
    map(static_cast<std::size_t>(status.st_size));
}

SharedMemory::~SharedMemory() {
    munmap(bytes_.data(), bytes_.size());
}

void SharedMemory::map(std::size_t size) {
    void* address = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0);
    require(address == MAP_FAILED ? -1 : 0, "mmap of shared memory");
    bytes_ = {static_cast<std::byte*>(address), size};
}

void SharedMemory::clear() {
    require(fallocate(file_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0,
                      static_cast<off_t>(bytes_.size())),
            "fallocate");
}

Channel::Channel(std::span<std::byte> memory)
    : words_(reinterpret_cast<std::uint64_t*>(memory.data())),
      slots_(reinterpret_cast<char*>(memory.data()) + overhead),
      capacity_((memory.size() - overhead) / 2) {}

bool Channel::publish(std::string_view message) {
    if (message.size() > capacity_) return false;
    const std::uint64_t number = count() + 1;
    const std::size_t slot = number % 2;
    message.copy(slots_ + slot * capacity_, message.size());
    std::atomic_ref(words_[1 + slot]).store(message.size());
    std::atomic_ref(words_[0]).store(number);
    return true;
}

std::uint64_t Channel::count() const {
    return std::atomic_ref(words_[0]).load();
}

std::optional<std::string> Channel::latest(unsigned back) const {
    const std::uint64_t published = count();
    if (back > 1 || published <= back) return std::nullopt;
    const std::size_t slot = (published - back) % 2;
    const std::uint64_t length = std::atomic_ref(words_[1 + slot]).load();
    if (length > capacity_) return std::nullopt;
    std::string message(slots_ + slot * capacity_, length);
    std::atomic_thread_fence(std::memory_order_acquire);
    if (count() != published) return std::nullopt;
    return message;
}

}  // namespace coevo::sandbox

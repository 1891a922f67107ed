#include "jit/cache.hpp"

#include <fcntl.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <tuple>

#include "base/codec.hpp"
#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "jit/header_names.hpp"

// An entry is a checksum of the rest, then the payload, the key, the fingerprint, the inputs'
// paths and their digests.
namespace coevo::jit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t checksum_size = sizeof(llvm::XXH128_hash_t);
constexpr const char* lock_name = "lock";

std::string checksum(std::string_view bytes) {
    const llvm::XXH128_hash_t hash = llvm::xxh3_128bits(llvm::arrayRefFromStringRef(bytes));
    return {reinterpret_cast<const char*>(&hash), checksum_size};
}

}  // namespace

Cache::Cache(fs::path folder, std::uintmax_t limit, fs::path prebuilt)
    : folder_(std::move(folder)),
      prebuilt_(std::move(prebuilt)),
      limit_(limit),
      stored_since_trim_(limit) {}

std::string Cache::input_digest(const std::string& name) const try {
    const auto known = system_digests_.find(name);
    if (known != system_digests_.end()) return known->second;
    std::string digest = checksum(read_file(path_on_disk(name)));
    if (is_system_header(name)) system_digests_[name] = digest;
    return digest;
} catch (const std::runtime_error&) {
    return "";
}

std::optional<CacheEntry> Cache::load(const std::string& key) const {
    std::optional<CacheEntry> entry = read(folder_ / key);
    if (entry) ::utimensat(AT_FDCWD, (folder_ / key).c_str(), nullptr, 0);
    return entry;
}

std::optional<CacheEntry> Cache::load_prebuilt(const std::string& key) const {
    return prebuilt_.empty() ? std::nullopt : read(prebuilt_ / key);
}

std::optional<CacheEntry> Cache::read(const fs::path& path) const {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    struct stat status{};
    if (::fstat(file.get(), &status) != 0) return std::nullopt;
    const auto size = static_cast<std::size_t>(status.st_size);
    if (size <= checksum_size) return std::nullopt;
    void* const start = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
    if (start == MAP_FAILED) return std::nullopt;

    CacheEntry entry;
    entry.owner = std::shared_ptr<void>(start, [size](void* mapped) { ::munmap(mapped, size); });
    const std::string_view whole(static_cast<const char*>(start), size);
    const std::string_view rest = whole.substr(checksum_size);
    if (checksum(rest) != whole.substr(0, checksum_size)) return std::nullopt;
    std::string_view stored_key;
    std::vector<std::string> digests;
    const auto present_digest = [&](const std::string& name) { return input_digest(name); };
    if (!codec::decode_into(rest, entry.payload, stored_key, entry.fingerprint, entry.inputs,
                            digests) ||
        stored_key != path.filename().string() ||
        !std::ranges::equal(entry.inputs, digests, {}, present_digest))
        return std::nullopt;
    return entry;
}

void Cache::store(const std::string& key, const CacheEntry& entry) {
    std::vector<std::string> digests;
    for (const std::string& input : entry.inputs)
        if (digests.emplace_back(input_digest(input)).empty()) return;
    std::string bytes(checksum_size, '\0');
    codec::put(bytes, entry.payload, key, entry.fingerprint, entry.inputs, digests);
    bytes.replace(0, checksum_size, checksum(std::string_view(bytes).substr(checksum_size)));
    try {
        write_file(folder_ / key, bytes);
    } catch (const OutsideError&) {
        return;
    }
    // Listing the folder for every entry would make a long run slow down as the cache fills.
    stored_since_trim_ += bytes.size();
    if (stored_since_trim_ > limit_ / 64) trim();
}

void Cache::trim() {
    stored_since_trim_ = 0;
    std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> files;
    std::uintmax_t total = 0;
    std::error_code error;
    for (fs::directory_iterator at(folder_, error), end; !error && at != end; at.increment(error)) {
        std::error_code gone;
        const std::uintmax_t size = at->file_size(gone);
        if (gone || at->path().filename() == lock_name) continue;
        files.emplace_back(at->last_write_time(gone), size, at->path());
        total += size;
    }
    std::sort(files.begin(), files.end());
    for (const auto& [time, size, path] : files) {
        if (total <= limit_) break;
        fs::remove(path, error);
        total -= size;
    }
}

void Cache::exclusively(const StopToken& stop, const std::function<void()>& work) const {
    std::error_code unwritable;
    fs::create_directories(folder_, unwritable);
    const Descriptor lock(
        ::open((folder_ / lock_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644));
    // Where locks do not work, the work is merely done twice.
    while (::flock(lock.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        stop.throw_if_requested();
        ::usleep(20'000);
    }
    work();
}

}  // namespace coevo::jit

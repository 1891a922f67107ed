#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/stop.hpp"

namespace coevo::jit {

struct CacheEntry {
    std::string_view payload;  ///< Aligned to 8 bytes, and valid while `owner` lives.
    std::shared_ptr<const void> owner;
    std::string fingerprint;
    std::vector<std::string> inputs;  ///< Header names; the payload depends on their contents.
};

/// A folder of checksummed files that any number of processes share. It is only ever a shortcut:
/// a folder that cannot be read or written makes misses, never errors.
class Cache {
public:
    /// `prebuilt` is a second such folder, which is only read.
    Cache(std::filesystem::path folder, std::uintmax_t limit, std::filesystem::path prebuilt = {});

    /// Empty when the entry is missing or damaged, or one of its inputs has changed.
    std::optional<CacheEntry> load(const std::string& key) const;
    std::optional<CacheEntry> load_prebuilt(const std::string& key) const;
    /// Replaces the entry in one step, and drops the least recently used ones beyond the limit.
    void store(const std::string& key, const CacheEntry& entry);
    /// Runs `work` while no other process does so for this folder.
    void exclusively(const StopToken& stop, const std::function<void()>& work) const;

private:
    std::optional<CacheEntry> read(const std::filesystem::path& path) const;
    /// Empty when the file cannot be read.
    std::string input_digest(const std::string& name) const;
    void trim();

    std::filesystem::path folder_;
    std::filesystem::path prebuilt_;
    std::uintmax_t limit_;
    std::uintmax_t stored_since_trim_;
    /// Hundreds of the system's headers go into each entry, so each is read once.
    mutable std::map<std::string, std::string> system_digests_;
};

}  // namespace coevo::jit

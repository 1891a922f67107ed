#pragma once

#include <chrono>
#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>

namespace coevo::cluster {

/// Records where a run's time goes on rank 0, as tab-separated lines for bench/cluster_speedup.py:
///
///     serial SECONDS         no call of the evaluator was open
///     open NUMBER            a call is made
///     KIND NUMBER SECONDS    it returns, and its rank spent this much on it
///     rank0 CPU_SECONDS      what rank 0 used since the last `serial` line
class Profile {
public:
    /// Throws OutsideError when the file cannot be written.
    explicit Profile(std::filesystem::path file);
    ~Profile();
    Profile(const Profile&) = delete;
    Profile& operator=(const Profile&) = delete;

    // Thread-safe.
    int open_call();
    void close_call(int number, std::string_view kind, double seconds);

private:
    void note_serial();

    const std::filesystem::path file_;
    std::mutex mutex_;
    std::string lines_;
    int calls_ = 0;
    int open_calls_ = 0;
    std::chrono::steady_clock::time_point idle_since_ = std::chrono::steady_clock::now();
    std::clock_t cpu_before_ = 0;
};

}  // namespace coevo::cluster

#include "cli/cluster/profile.hpp"

#include <unistd.h>

#include <fstream>

#include "core/files.hpp"

namespace coevo::cli {

Profile::Profile(std::filesystem::path file) : file_(std::move(file)) {
    write_file(file_, "");
}

Profile::~Profile() {
    note_serial();
    std::ofstream(file_) << lines_;
}

void Profile::note_serial() {
    const std::chrono::duration<double> idle = std::chrono::steady_clock::now() - idle_since_;
    lines_ += "serial\t" + std::to_string(idle.count()) + "\n";
}

void Profile::open_call() {
    const std::lock_guard lock(mutex_);
    if (open_calls_++ > 0) return;
    note_serial();
    batch_began_ = std::clock();
}

void Profile::close_call(std::string_view kind, double seconds) {
    const std::lock_guard lock(mutex_);
    lines_ +=
        std::string(kind) + "\t" + std::to_string(gettid()) + "\t" + std::to_string(seconds) + "\n";
    if (--open_calls_ > 0) return;
    const double cpu_seconds = static_cast<double>(std::clock() - batch_began_) / CLOCKS_PER_SEC;
    lines_ += "batch\t" + std::to_string(cpu_seconds) + "\n";
    idle_since_ = std::chrono::steady_clock::now();
}

}  // namespace coevo::cli

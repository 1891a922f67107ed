#include "cluster/profile.hpp"

#include <fstream>

#include "base/files.hpp"

namespace coevo::cluster {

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

int Profile::open_call() {
    const std::lock_guard lock(mutex_);
    if (open_calls_++ == 0) {
        note_serial();
        cpu_before_ = std::clock();
    }
    lines_ += "open\t" + std::to_string(++calls_) + "\n";
    return calls_;
}

void Profile::close_call(int number, std::string_view kind, double seconds) {
    const std::lock_guard lock(mutex_);
    lines_ +=
        std::string(kind) + "\t" + std::to_string(number) + "\t" + std::to_string(seconds) + "\n";
    if (--open_calls_ > 0) return;
    const double cpu_seconds = static_cast<double>(std::clock() - cpu_before_) / CLOCKS_PER_SEC;
    lines_ += "rank0\t" + std::to_string(cpu_seconds) + "\n";
    idle_since_ = std::chrono::steady_clock::now();
}

}  // namespace coevo::cluster

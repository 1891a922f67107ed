#pragma once

#include <mutex>
#include <string>

#include "base/log.hpp"

namespace coevo::test {

/// Keeps notes and warnings, a line each.
class Notices : public Log {
public:
    void note(std::string_view line) override {
        const std::lock_guard lock(mutex_);
        text_.append(line).push_back('\n');
    }
    void warn(std::string_view message) override { note(message); }
    void progress(std::string_view) override {}
    void end_progress() override {}

    /// What has come since the last call.
    std::string take() {
        const std::lock_guard lock(mutex_);
        std::string taken;
        taken.swap(text_);
        return taken;
    }

private:
    std::mutex mutex_;
    std::string text_;
};

}  // namespace coevo::test

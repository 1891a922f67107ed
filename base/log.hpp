#pragma once

#include <string_view>

namespace coevo {

/// Where a library tells the user what is not its result. It may be used from any thread.
class Log {
public:
    virtual ~Log() = default;

    virtual void note(std::string_view line) = 0;
    virtual void warn(std::string_view message) = 0;
    /// What is going on now. It replaces the last such line, and may be skipped.
    virtual void progress(std::string_view line) = 0;
    virtual void end_progress() = 0;
};

}  // namespace coevo

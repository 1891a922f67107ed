#pragma once

#include <string>
#include <vector>

namespace coevo::cli {

/// Those of Google Benchmark's flags that `bench` has to know as well.
struct BenchFlags {
    std::string format;
    std::string out;
    std::string out_format;
    double min_time = 0;  ///< Seconds of search behind each repetition.
};

/// Hands flags to Google Benchmark; a later one wins. Throws InputError where it would exit.
BenchFlags pass_flags(std::vector<std::string> flags);

}  // namespace coevo::cli

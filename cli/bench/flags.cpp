#include "cli/bench/flags.hpp"

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <fstream>

#include "base/errors.hpp"
#include "cli/outputs.hpp"

namespace coevo::cli {
namespace {

std::string value_of(const std::vector<std::string>& flags, const std::string& name,
                     std::string value) {
    const std::string prefix = "--benchmark_" + name + "=";
    for (const std::string& flag : flags)
        if (flag.starts_with(prefix)) value = flag.substr(prefix.size());
    return value;
}

double number_of(const std::vector<std::string>& flags, const std::string& name, double value,
                 int least, int most) {
    const std::string text = value_of(flags, name, "");
    if (!text.empty()) value = std::strtod(text.c_str(), nullptr);
    if (value >= least && value <= most) return value;
    throw InputError("--benchmark_" + name + " is " + text + "; give a number from " +
                     std::to_string(least) + " to " + std::to_string(most));
}

void initialise(std::vector<std::string>& flags) {
    static std::string program = "coevo-jit bench";  // The library keeps the pointer.
    std::vector<char*> words{program.data()};
    for (std::string& flag : flags) words.push_back(flag.data());
    int count = static_cast<int>(words.size());
    words.push_back(nullptr);
    benchmark::Initialize(&count, words.data(), [] {
        throw InputError(
            "a --benchmark_ flag has a value that Google Benchmark does not know: "
            "formats are console, json and csv, and time units ns, us, ms and s");
    });
    if (count > 1 && words[1][0] != '-')
        throw InputError(std::string(words[1]) + " is one argument too many; give one PAIR or two");
    if (count > 1)
        throw InputError(std::string(words[1]) +
                         " is not understood; Google Benchmark's flags "
                         "are written --benchmark_NAME=VALUE; see: coevo-jit bench --help");
}

}  // namespace

BenchFlags pass_flags(std::vector<std::string> flags) {
    initialise(flags);
    number_of(flags, "repetitions", 1, 1, 10'000);
    if (number_of(flags, "min_warmup_time", 0, 0, 3600) > 0)
        throw InputError(
            "--benchmark_min_warmup_time does not apply: every trajectory runs in a "
            "fresh process, as it does in a run");
    const BenchFlags known{value_of(flags, "format", "console"), value_of(flags, "out", ""),
                           value_of(flags, "out_format", "json"),
                           number_of(flags, "min_time", 0.1, 0, 3600)};
    check_output({"--benchmark_out", known.out});
    if (!known.out.empty() && !std::ofstream(known.out, std::ios::app))
        throw InputError("--benchmark_out: cannot write " + known.out);
    return known;
}

}  // namespace coevo::cli

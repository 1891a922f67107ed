#include <benchmark/benchmark.h>
#include <malloc.h>

#include <fstream>

#include "env/ttp/generator.hpp"
#include "env/ttp/reader.hpp"

// Time and memory to read a file of the largest public size, and one of a tenth of it.
namespace coevo::ttp {
namespace {

double status_bytes(const std::string& key) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.starts_with(key)) return 1024 * std::stod(line.substr(key.size()));
    return 0;
}

/// How far reading raises the resident memory, beyond the file's own bytes.
double peak_growth(const std::string& file) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    const double before = status_bytes("VmRSS:");
    std::vector<std::string> warnings;
    benchmark::DoNotOptimize(read_instance(file, "generated.ttp", warnings));
    return status_bytes("VmHWM:") - before;
}

void read_file_of_cities(benchmark::State& state) {
    const auto cities = static_cast<int>(state.range(0));
    Data data = generate({.size = cities, .kind = "uniform,items=1"}).data;
    data.items = draw_items(ItemType::uncorr, cities, 10, 0);
    const std::string file = write_instance(data, "generated");
    const double peak = peak_growth(file);
    std::vector<std::string> warnings;
    for ([[maybe_unused]] auto round : state)
        benchmark::DoNotOptimize(read_instance(file, "generated.ttp", warnings));
    state.SetBytesProcessed(state.iterations() * std::ssize(file));
    state.counters["items"] = data.num_items();
    state.counters["file_MiB"] = static_cast<double>(file.size()) / (1 << 20);
    state.counters["peak_MiB"] = peak / (1 << 20);
}

BENCHMARK(read_file_of_cities)
    ->Arg(8'590)
    ->Arg(85'900)
    ->Iterations(5)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace coevo::ttp

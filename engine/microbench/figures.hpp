#pragma once

#include <string>
#include <vector>

#include "engine/microbench/trial.hpp"

namespace coevo::engine {

/// The counter that carries CPU seconds a call from a benchmark to its reporter.
constexpr const char* cpu_time_counter = "cpu_time";

struct Figure {
    std::string name;  ///< As a counter: "work_per_call".
    double value = 0;
};

/// What `bench` reports of an operator or of `whole_team`, CPU seconds first.
std::vector<Figure> figures_of(const Measurement& measurement, int subject);

/// What two pairs measured on the same benchmark, repetition by repetition.
struct Comparison {
    std::string benchmark;
    std::vector<std::vector<Figure>> first, second;
};

struct NamedSplit {
    std::string benchmark;
    Split split;
};

/// Lines that set the means side by side, with the mean ratio and its standard deviation.
std::string comparison_table(const std::vector<Comparison>& comparisons);
std::string split_table(const std::vector<NamedSplit>& splits);

}  // namespace coevo::engine

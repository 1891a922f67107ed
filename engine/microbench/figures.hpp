#pragma once

#include <optional>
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

/// What `bench` reports of an operator or of `whole_team`, CPU seconds first. Where no tool
/// counted a move, there is no `moves_per_second`: the moves were tested by other code.
std::vector<Figure> figures_of(const Measurement& measurement, int subject);
std::optional<double> find_figure(const std::vector<Figure>& figures, const std::string& name);

/// What two pairs measured on the same benchmark, repetition by repetition.
struct Comparison {
    std::string benchmark;
    std::vector<std::vector<Figure>> first, second;
};

/// One figure of A and of B, by repetition. A side that never had the figure is empty.
struct Series {
    std::string figure;
    std::vector<double> first, second;
};

std::vector<Series> series_of(const Comparison& comparison);

/// B / A.
struct Ratio {
    double of_means = 0;
    std::optional<double> of_medians;
    /// Of one repetition, to first order: sd(B - of_means * A) / mean(A). Empty with only one.
    std::optional<double> deviation;
};

/// Empty when a side lacks the figure, or A's mean is 0.
std::optional<Ratio> ratio_of(const Series& series);

struct NamedSplit {
    std::string benchmark;
    Split split;
};

struct NamedProfile {
    std::string benchmark;           ///< Without a stage.
    WorkProfile work;                ///< Of an operator.
    std::optional<GainTimes> gains;  ///< Of a pair.
};

/// Lines that set the means side by side, with their ratio and its standard error.
std::string comparison_table(const std::vector<Comparison>& comparisons);
std::string split_table(const std::vector<NamedSplit>& splits);
std::string profile_table(const std::vector<NamedProfile>& profiles);

}  // namespace coevo::engine

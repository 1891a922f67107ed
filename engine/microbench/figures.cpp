#include "engine/microbench/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/statistics.hpp"

namespace coevo::engine {
namespace {

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::vector<double> values_of(const std::vector<std::vector<Figure>>& repetitions,
                              const std::string& name) {
    std::vector<double> values;
    bool measured = false;
    for (const std::vector<Figure>& figures : repetitions) {
        const std::optional<double> value = find_figure(figures, name);
        measured = measured || value;
        values.push_back(value.value_or(0));
    }
    return measured ? values : std::vector<double>();
}

std::string show_ratio(const Series& series) {
    const std::optional<Ratio> ratio = ratio_of(series);
    if (!ratio) return "-";
    if (!ratio->deviation) return fmt::format("{:.2f}", ratio->of_means);
    return fmt::format("{:.2f} +- {:.2f}", ratio->of_means,
                       *ratio->deviation / std::sqrt(static_cast<double>(series.first.size())));
}

std::string short_number(double value) {
    for (const auto& [size, suffix] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}})
        if (value >= size) return fmt::format("{:.4g}{}", value / size, suffix);
    return fmt::format("{:.4g}", value);
}

std::string show_mean(const std::string& figure, const std::vector<double>& values) {
    const std::optional<double> value = mean(values);
    if (!value) return "-";
    return figure == cpu_time_counter ? fmt::format("{:.1f} us", *value * 1e6)
                                      : short_number(*value);
}

template <class Rows>
std::size_t name_width(const Rows& rows) {
    std::size_t width = std::string_view("Benchmark").size();
    for (const auto& row : rows) width = std::max(width, row.benchmark.size());
    return width;
}

}  // namespace

std::vector<Figure> figures_of(const Measurement& measurement, int subject) {
    const auto count = static_cast<double>(measurement.count);
    const double seconds = std::max(measurement.cpu_seconds, 1e-9);
    std::vector<Figure> figures{{cpu_time_counter, seconds / count}};
    if (measurement.moves > 0) figures.push_back({"moves_per_second", measurement.moves / seconds});
    figures.push_back({"gain_per_ms", measurement.gain / seconds / 1000});
    if (subject == whole_team) {
        figures.push_back({"iterations_per_second", count / seconds});
    } else {
        figures.push_back({"work_per_call", measurement.work / count});
        figures.push_back({"improving", measurement.improving / count});
    }
    return figures;
}

std::optional<double> find_figure(const std::vector<Figure>& figures, const std::string& name) {
    const auto found = std::ranges::find(figures, name, &Figure::name);
    return found == figures.end() ? std::nullopt : std::optional(found->value);
}

std::vector<Series> series_of(const Comparison& comparison) {
    const auto count = [](const std::vector<Figure>& figures) { return figures.size(); };
    const std::vector<Figure> fullest =
        std::ranges::max(std::ranges::max(comparison.first, {}, count),
                         std::ranges::max(comparison.second, {}, count), {}, count);
    std::vector<Series> all;
    all.reserve(fullest.size());
    for (const Figure& figure : fullest)
        all.push_back({figure.name, values_of(comparison.first, figure.name),
                       values_of(comparison.second, figure.name)});
    return all;
}

std::optional<Ratio> ratio_of(const Series& series) {
    const double base = mean(series.first).value_or(0);
    if (base <= 0 || series.second.empty()) return std::nullopt;
    Ratio ratio{mean(series.second).value() / base};
    if (const double middle = median(series.first); middle > 0)
        ratio.of_medians = median(series.second) / middle;
    std::vector<double> residuals(series.first.size());
    for (std::size_t at = 0; at < residuals.size(); ++at)
        residuals[at] = (series.second[at] - ratio.of_means * series.first[at]) / base;
    ratio.deviation = deviation(residuals);
    return ratio;
}

std::string comparison_table(const std::vector<Comparison>& comparisons) {
    const std::size_t width = name_width(comparisons);
    const auto row = [&](std::string_view benchmark, std::string_view figure,
                         std::string_view first, std::string_view second, std::string_view ratio) {
        return fmt::format("\n{:{}}  {:21} {:>12} {:>12}  {}", benchmark, width, figure, first,
                           second, ratio);
    };
    std::string table = row("Benchmark", "Figure", "A", "B", "B / A");
    for (const Comparison& comparison : comparisons) {
        std::string benchmark = comparison.benchmark;
        for (const Series& series : series_of(comparison))
            table += row(std::exchange(benchmark, ""), series.figure,
                         show_mean(series.figure, series.first),
                         show_mean(series.figure, series.second), show_ratio(series));
    }
    return table;
}

std::string split_table(const std::vector<NamedSplit>& splits) {
    const std::size_t width = name_width(splits);
    std::string table = fmt::format("\n{:{}}  Samples  Share of the time", "Benchmark", width);
    for (const auto& [benchmark, split] : splits) {
        std::vector<std::pair<double, std::string>> shares;
        for (const auto& [tool, share] : split.shares)
            if (share >= 0.0005) shares.emplace_back(share, tool);
        std::ranges::sort(shares, std::greater());
        table += fmt::format("\n{:{}}  {:7}", benchmark, width, split.samples);
        for (const auto& [share, tool] : shares) {
            if (tool != shares.front().second) table += fmt::format("\n{:{}}", "", width + 9);
            table += fmt::format("  {:5.1f}%  {}", 100 * share, tool);
        }
    }
    return table;
}

std::string profile_table(const std::vector<NamedProfile>& profiles) {
    const std::size_t width = name_width(profiles);
    std::string table = fmt::format("\n{:{}}  Share of the counted work", "Trajectory", width);
    for (const auto& [benchmark, work, gains] : profiles) {
        std::string_view label = benchmark;
        for (const auto& [function, share] : work)
            if (share >= 0.0005)
                table += fmt::format("\n{:{}}  {:5.1f}%  {}", std::exchange(label, {}), width,
                                     100 * share, function);
        if (gains) table += fmt::format("\n{:{}}  {}", label, width, describe_gains(*gains));
    }
    return table;
}

}  // namespace coevo::engine

#include "engine/microbench/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace coevo::engine {
namespace {

double mean(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::string mean_and_spread(const std::vector<double>& ratios) {
    if (ratios.empty()) return "-";
    const double centre = mean(ratios);
    if (ratios.size() == 1) return fmt::format("{:.2f}", centre);
    double squares = 0;
    for (const double ratio : ratios) squares += (ratio - centre) * (ratio - centre);
    return fmt::format("{:.2f} +- {:.2f}", centre,
                       std::sqrt(squares / static_cast<double>(ratios.size() - 1)));
}

std::string short_number(double value) {
    for (const auto& [size, suffix] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}})
        if (value >= size) return fmt::format("{:.4g}{}", value / size, suffix);
    return fmt::format("{:.4g}", value);
}

std::string show(const std::string& figure, double value) {
    return figure == cpu_time_counter ? fmt::format("{:.1f} us", value * 1e6) : short_number(value);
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
    std::vector<Figure> figures{{cpu_time_counter, seconds / count},
                                {"moves_per_second", measurement.moves / seconds},
                                {"gain_per_ms", measurement.gain / seconds / 1000}};
    if (subject == whole_team) {
        figures.push_back({"iterations_per_second", count / seconds});
    } else {
        figures.push_back({"work_per_call", measurement.work / count});
        figures.push_back({"improving", measurement.improving / count});
    }
    return figures;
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
        for (std::size_t figure = 0; figure < comparison.first.front().size(); ++figure) {
            std::vector<double> first, second, ratios;
            for (std::size_t repetition = 0; repetition < comparison.first.size(); ++repetition) {
                first.push_back(comparison.first[repetition][figure].value);
                second.push_back(comparison.second[repetition][figure].value);
                if (first.back() > 0) ratios.push_back(second.back() / first.back());
            }
            const std::string& name = comparison.first.front()[figure].name;
            table += row(figure == 0 ? comparison.benchmark : "", name, show(name, mean(first)),
                         show(name, mean(second)), mean_and_spread(ratios));
        }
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

}  // namespace coevo::engine

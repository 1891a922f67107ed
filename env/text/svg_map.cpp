#include "env/text/svg_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "env/text/lines.hpp"

namespace coevo::text {
namespace {

constexpr double width = 640;
constexpr double margin = 20;
constexpr double map_top = 44;
constexpr double tallest_map = 520;
constexpr double chart_height = 90;
/// More dots than this hide the tour and swell the file.
constexpr std::size_t most_dots = 2000;
constexpr std::array palette{"#2c7bb6", "#2b9eb3", "#35ad7c", "#8db53c",
                             "#d9a521", "#ec8325", "#e25529", "#c51b2c"};

std::string number(double value) {
    return format_number(std::round(value * 10) / 10);
}
std::string pair(tsp::Point point) {
    return number(point.x) + " " + number(point.y);
}

std::string label(double x, double y, const std::string& words, const char* style = "") {
    std::string svg = "<text x='" + number(x) + "' y='" + number(y) + "'" + style + ">";
    for (const char c : printable(words)) {
        if (c == '<')
            svg += "&lt;";
        else if (c == '>')
            svg += "&gt;";
        else if (c == '&')
            svg += "&amp;";
        else
            svg += c;
    }
    return svg + "</text>\n";
}

std::string circle(tsp::Point centre, double radius, const char* style) {
    return "<circle cx='" + number(centre.x) + "' cy='" + number(centre.y) + "' r='" +
           number(radius) + "' " + style + "/>\n";
}

/// The points in picture coordinates, north up, and the height that they take.
std::pair<std::vector<tsp::Point>, double> project(std::span<const tsp::Point> points) {
    if (points.empty()) return {};
    const auto [left, right] = std::ranges::minmax(points, {}, &tsp::Point::x);
    const auto [bottom, top] = std::ranges::minmax(points, {}, &tsp::Point::y);
    const double extent = std::max(
        {(right.x - left.x) / (width - 2 * margin), (top.y - bottom.y) / tallest_map, 1e-12});
    const double indent = (width - (right.x - left.x) / extent) / 2;
    std::vector<tsp::Point> placed;
    for (const tsp::Point& point : points)
        placed.push_back(
            {indent + (point.x - left.x) / extent, map_top + (top.y - point.y) / extent});
    return {placed, (top.y - bottom.y) / extent};
}

std::string draw_edges(const TourMap& map, const std::vector<tsp::Point>& placed) {
    std::array<std::string, palette.size()> paths;
    std::size_t previous = palette.size();
    for (std::size_t k = 0; k < map.tour.size(); ++k) {
        const double shade = k < map.shades.size() ? std::clamp(map.shades[k], 0.0, 1.0) : 0;
        const auto colour =
            std::min(static_cast<std::size_t>(shade * palette.size()), palette.size() - 1);
        if (colour != previous) paths[colour] += "M" + pair(placed[map.tour[k]]);
        paths[colour] += "L" + pair(placed[map.tour[(k + 1) % map.tour.size()]]);
        previous = colour;
    }
    const char* stroke = map.tour.size() > most_dots ? "0.6" : "1.8";
    std::string svg;
    for (std::size_t colour = 0; colour < palette.size(); ++colour)
        if (!paths[colour].empty())
            svg += "<path fill='none' stroke-linejoin='round' stroke='" +
                   std::string(palette[colour]) + "' stroke-width='" + stroke + "' d='" +
                   paths[colour] + "'/>\n";
    return svg;
}

std::string draw_nodes(const TourMap& map, const std::vector<tsp::Point>& placed) {
    std::string svg;
    if (placed.size() <= most_dots) {
        std::vector<bool> visited(placed.size());
        for (const int node : map.tour) visited[node] = true;
        const double largest = map.marks.empty() ? 0 : std::ranges::max(map.marks);
        const double full_radius = placed.size() > 300 ? 3 : 6;
        for (std::size_t node = 0; node < placed.size(); ++node) {
            if (node < map.marks.size() && map.marks[node] > 0)
                svg +=
                    circle(placed[node], 1.5 + full_radius * std::sqrt(map.marks[node] / largest),
                           "fill='#334' fill-opacity='0.55'");
            else
                svg += circle(placed[node], 1.4, visited[node] ? "fill='#334'" : "fill='#bbc'");
        }
    }
    if (!map.tour.empty())
        svg += circle(placed[map.tour.front()], 6, "fill='#fff' stroke='#000' stroke-width='2.5'");
    return svg;
}

std::string draw_legend(const TourMap& map, double y) {
    std::string notes = "ring: start";
    if (!map.mark_label.empty() && map.points.size() <= most_dots)
        notes += "; discs: " + map.mark_label;
    std::string svg = label(width - margin, y, notes, " text-anchor='end'");
    if (map.shades.empty()) return svg;
    double x = margin;
    for (const char* colour : palette) {
        svg += "<path stroke-width='8' stroke='" + std::string(colour) + "' d='M" +
               pair({x, y - 4}) + "h10'/>\n";
        x += 10;
    }
    return svg + label(x + 6, y, map.shade_label);
}

std::string draw_profile(const TourMap& map, double top) {
    const double bottom = top + chart_height;
    const double span = width - 2 * margin;
    std::string steps = "M" + pair({margin, bottom});
    double drawn = -1;
    for (const tsp::Point& point : map.profile) {
        const double x = margin + point.x * span;
        if (x - drawn < 0.1 && &point != &map.profile.back()) continue;
        drawn = x;
        steps += "H" + number(x) + "V" + number(bottom - point.y * chart_height);
    }
    return "<path fill='#f3f4f7' d='M" + pair({margin, top}) + "h" + number(span) + "V" +
           number(bottom) + "H" + number(margin) + "z'/>\n<path fill='#9cc3e0' d='" + steps + "H" +
           number(margin + span) + "V" + number(bottom) + "z'/>\n" +
           label(margin + 6, top + 15, map.profile_label);
}

}  // namespace

std::string draw(const TourMap& map) {
    const auto [placed, map_height] = project(map.points);
    double y = map_top + map_height + 28;
    std::string body = label(margin, 22, map.title, " font-size='14' font-weight='bold'");
    if (!placed.empty()) body += draw_edges(map, placed) + draw_nodes(map, placed);
    body += draw_legend(map, y);
    if (!map.profile.empty()) {
        body += draw_profile(map, y + 12);
        y += 12 + chart_height;
    }
    return "<svg xmlns='http://www.w3.org/2000/svg' role='img' viewBox='0 0 " +
           pair({width, y + margin}) +
           "' font-family='sans-serif' font-size='12' fill='#223'>\n"
           "<rect width='100%' height='100%' fill='#fff'/>\n" +
           body + "</svg>\n";
}

}  // namespace coevo::text

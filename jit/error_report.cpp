#include "jit/error_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

namespace coevo::jit {
namespace {

constexpr std::size_t max_errors = 5;
constexpr int max_notes = 2;

bool in_system(const Remark& remark) {
    return remark.origin == Remark::Origin::system;
}

/// Cuts between UTF-8 characters.
std::string shorten(const std::string& text, std::size_t length) {
    if (text.size() <= length) return text;
    while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
    return text.substr(0, length) + "...";
}

std::string describe(const Remark& place, const char* kind, const std::string& message) {
    std::string text;
    if (place.line > 0) text = fmt::format("{}:{}:{}: ", place.file, place.line, place.column);
    text += fmt::format("{}: {}\n", kind, shorten(message, 400));
    const std::size_t first = place.code.find_first_not_of(" \t");
    if (first != std::string::npos) text += "    " + shorten(place.code.substr(first), 160) + "\n";
    return text;
}

/// `group` is an error and its notes.
std::string describe(std::span<const Remark> group) {
    const Remark& error = group.front();
    const Remark* place = &error;
    if (in_system(error)) {
        const auto use = std::ranges::find_if_not(group, in_system);
        if (use != group.end()) place = &*use;
    }
    std::string text = describe(*place, "error", error.message);
    int notes = 0;
    for (const Remark& note : group.subspan(1)) {
        if (&note == place || in_system(note)) continue;
        if (++notes > max_notes) break;
        text += describe(note, "note", note.message);
    }
    return text;
}

}  // namespace

std::string error_report(const std::vector<Remark>& remarks, std::vector<std::string> folders) {
    std::ranges::sort(folders, std::greater{}, &std::string::size);
    std::vector<Remark> cleaned = remarks;
    for (Remark& remark : cleaned)
        for (const std::string& folder : folders)
            for (std::string* text : {&remark.file, &remark.message})
                for (std::size_t at; (at = text->find(folder + "/")) != std::string::npos;)
                    text->erase(at, folder.size() + 1);

    std::string report;
    std::set<std::string> places;
    for (auto first = cleaned.begin(); first != cleaned.end();) {
        const auto next = std::find_if(first + 1, cleaned.end(),
                                       [](const Remark& remark) { return remark.error; });
        const std::span<const Remark> group(first, next);
        first = next;
        // Clang leaves out the trail of a template when it is that of the error before.
        if (!report.empty() && std::ranges::all_of(group, in_system)) continue;
        const std::string error = describe(group);
        // One misuse of a template gives many errors, all placed at that use.
        if (!places.insert(error.substr(0, error.find(" error: "))).second) continue;
        if (places.size() > max_errors) return report + "(more errors follow)";
        report += error;
    }
    if (!report.empty()) report.pop_back();
    return report;
}

}  // namespace coevo::jit

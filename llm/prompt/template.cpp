#include "llm/prompt/template.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

/// "{{0, 1}}" is C++, not a hole.
bool is_field_name(std::string_view text) {
    const std::string name = lower(text);
    return !name.empty() && name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == name.npos;
}

std::string list_names(const Fields& fields) {
    std::string names;
    for (const auto& [name, value] : fields) names += (names.empty() ? "" : ", ") + name;
    return names;
}

}  // namespace

Template::Template(std::string_view text, const std::string& file, const Fields& known) {
    const auto fail = [&](std::size_t at, const std::string& cause) {
        const std::string_view before = text.substr(0, at);
        throw InputError(fmt::format("{}:{}: {}", file,
                                     1 + std::count(before.begin(), before.end(), '\n'), cause));
    };
    std::vector<std::pair<std::string, std::size_t>> sections;
    std::size_t done = 0;
    for (std::size_t open = 0; (open = text.find("{{", open)) != text.npos; ++open) {
        const std::size_t close = text.find("}}", open);
        if (close == text.npos) break;
        const std::string_view tag = trim(text.substr(open + 2, close - open - 2));
        const Piece::Kind kind = tag.starts_with('#')   ? Piece::if_set
                                 : tag.starts_with('^') ? Piece::if_empty
                                 : tag.starts_with('/') ? Piece::end
                                                        : Piece::field;
        const std::string name(kind == Piece::field ? tag : trim(tag.substr(1)));
        if (!is_field_name(name)) continue;
        if (!known.contains(name))
            fail(open, "this template has no field " + name + "; it has " + list_names(known));
        if (kind == Piece::end) {
            if (sections.empty() || sections.back().first != name)
                fail(open, "this closes no open section " + name);
            sections.pop_back();
        } else if (kind != Piece::field) {
            sections.emplace_back(name, open);
        }
        pieces_.push_back({Piece::literal, std::string(text.substr(done, open - done))});
        pieces_.push_back({kind, name});
        done = close + 2;
        const bool starts_line = open == 0 || text[open - 1] == '\n';
        if (kind != Piece::field && starts_line && text.substr(done).starts_with('\n')) ++done;
    }
    if (!sections.empty())
        fail(sections.back().second, "section " + sections.back().first + " is never closed");
    pieces_.push_back({Piece::literal, std::string(text.substr(done))});
}

std::string Template::fill(const Fields& fields) const {
    std::string text;
    int hidden = 0;  // Depth within a section that does not appear.
    for (const Piece& piece : pieces_) {
        if (piece.kind == Piece::end) {
            hidden = std::max(0, hidden - 1);
        } else if (piece.kind == Piece::if_set || piece.kind == Piece::if_empty) {
            if (hidden > 0 || fields.at(piece.text).empty() == (piece.kind == Piece::if_set))
                ++hidden;
        } else if (hidden == 0) {
            text += piece.kind == Piece::field ? fields.at(piece.text) : piece.text;
        }
    }
    return std::string(trim(text));
}

}  // namespace coevo::llm

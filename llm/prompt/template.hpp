#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

using Fields = std::map<std::string, std::string>;

/// Text with holes. {{name}} is a field; {{#name}}...{{/name}} appears only when the field is not
/// empty, and {{^name}}...{{/name}} only when it is. Other braces are plain text.
class Template {
public:
    /// Throws InputError as "file:line: cause", also for a field that `known` lacks.
    Template(std::string_view text, const std::string& file, const Fields& known);

    std::string fill(const Fields& fields) const;

private:
    struct Piece {
        enum Kind { literal, field, if_set, if_empty, end };
        Kind kind;
        std::string text;
    };
    std::vector<Piece> pieces_;
};

}  // namespace coevo::llm

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/tuning/family.hpp"
#include "llm/composer/grammar.hpp"

namespace coevo::llm {

/// How one hole was filled: by a constant, or by an alternative and the fillings of its holes.
struct Derivation {
    Hole hole;
    double value = 0;
    int alternative = 0;
    std::vector<Derivation> children;

    bool is_constant() const { return hole.kind != Hole::rule; }
    int size() const;
    bool operator==(const Derivation&) const = default;
};

const Alternative& chosen(const Grammar& grammar, const Derivation& derivation);

/// The derivation as words: "label(child child 0.25)".
std::string spell(const Grammar& grammar, const Derivation& derivation);
/// The reverse; nothing when the words are no derivation of `hole` in this grammar.
std::optional<Derivation> read_spelling(const Grammar& grammar, const Hole& hole,
                                        std::string_view words);

/// A whole operator file, which ends with a comment that spells its derivation.
std::string render(const Grammar& grammar, const Derivation& derivation);
/// The reverse; nothing when there is no such comment, or the code has since been changed.
std::optional<Derivation> recover(const Grammar& grammar, std::string_view source);

/// The source without the composer's notes to itself, as a model is shown it.
std::string without_notes(std::string_view source);

/// The labels of the main choices, for an idea line.
std::string summarise(const Grammar& grammar, const Derivation& derivation);

}  // namespace coevo::llm

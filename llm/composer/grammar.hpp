#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

/// What fills a `${...}`: a derivation of a rule, or a constant in low..high.
struct Hole {
    enum Kind { rule, integer, real, log };
    Kind kind = rule;
    int rule_index = -1;
    double low = 0;
    double high = 0;

    bool operator==(const Hole&) const = default;
};

struct Alternative {
    std::string label;
    double weight = 1;
    std::vector<std::string> texts;  ///< Before, between and after the holes.
    std::vector<Hole> holes;
    int height = 0;  ///< Of its lowest derivation.
};

struct Rule {
    std::string name;
    std::vector<Alternative> alternatives;
    int height = 0;  ///< Of its lowest derivation.
    bool recursive = false;
};

/// The search space of one component; docs/composer.md gives the format.
class Grammar {
public:
    /// Text with no rule gives an empty grammar. Throws InputError as "name:line: cause".
    Grammar(std::string_view text, const std::string& name);

    /// The index of the rule, or -1.
    int find(std::string_view name) const;
    int size() const { return static_cast<int>(rules_.size()); }
    const Rule& rule(int index) const { return rules_[index]; }

private:
    std::vector<Rule> rules_;
};

}  // namespace coevo::llm

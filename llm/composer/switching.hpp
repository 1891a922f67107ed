#pragma once

#include <vector>

#include "core/tuning/family.hpp"
#include "llm/composer/derivation.hpp"

namespace coevo::llm {

/// Prints a derivation as C++ that holds every alternative of its rules, and picks among them by
/// run-time values. All derivations that agree in the other rules, the *compiled* ones, then share
/// one source. A rule is compiled when its alternatives cannot stand in the branches of an `if` or
/// a `?:`: they define functions, declare a name for what follows, or are not whole expressions.
class Switching {
public:
    /// Without `choices` every rule is compiled, and only the constants are run-time values.
    Switching(const Grammar& grammar, int component, bool choices);

    bool is_compiled(int rule) const { return forms_[rule] == Form::compiled; }
    /// Nothing when the derivation needs more values than an operator has.
    std::optional<Code> code_of(const Derivation& derivation) const;

private:
    enum class Form { compiled, statement, expression };
    class Printer;

    Form form_by_text(int rule) const;
    /// How many values a hole takes in its parent's record.
    int slots(const Hole& hole) const;
    int record_size(int rule) const;

    const Grammar& grammar_;
    const int component_;
    std::vector<Form> forms_;
    std::vector<int> record_sizes_;
};

}  // namespace coevo::llm

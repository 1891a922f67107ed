#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/tuning/family.hpp"

namespace coevo {

/// A number in C++ source that looks like a parameter, or that its author marked as one.
struct Literal {
    std::string_view digits;  ///< In the source, without a suffix such as f or LL.
    std::string_view suffix;
    Constant constant;  ///< Its site is the name that it is given, or else its line.
    bool marked = false;
    bool declared_constant = false;  ///< In a const or constexpr declaration.
    std::string_view keyword;        ///< That declaration's `constexpr`, if it has one.
};

/// Numbers that look like structure (indices, offsets, array sizes, size guards, sentinels,
/// tolerances) are left out. A comment after a number decides instead: `/* tune 2..20 */`,
/// `/* tune 0.05..2 log */` or `/* fixed */`.
std::vector<Literal> find_literals(std::string_view source);

/// A value as it is written in place of `literal.digits`.
std::string spelled(const Literal& literal, double value);

/// The family of any operator: its own source with other numbers. Empty if it has none to tune.
FamilyForms literal_family(const std::string& source, int component);

/// "HEAT 0.16 to 0.21" for each literal of `written` that differs in `tuned`, largest step first.
std::vector<std::string> changed_literals(std::string_view written, std::string_view tuned);

}  // namespace coevo

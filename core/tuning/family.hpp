#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/evaluator.hpp"

// Operators that differ only in their choices and constants form a family. Its members share one
// compiled source, and what is learned from any of them holds for all.
namespace coevo {

/// One of several alternatives.
struct Choice {
    std::string site;  ///< Where it is made; unique in the family.
    std::string rule;  ///< Choices of one rule have the same alternatives, and pool their evidence.
    std::vector<std::string_view> labels;
    std::vector<double> weights;  ///< Before anything is learned. 0 bars an alternative.
    std::vector<int> enclosing;   ///< The alternatives of the same rule that this choice is inside.
    bool compiled = false;        ///< Whether another alternative needs another compilation.
};

/// A number that is searched between two limits, on a scale on which equal steps matter equally.
struct Constant {
    enum Scale { linear, logarithmic, odds };

    std::string site;  ///< Constants of one site have one value.
    double low = 0;
    double high = 0;
    Scale scale = linear;
    bool whole = false;
    std::optional<double> written;  ///< Its author's value; without one, the middle is the guess.
    double spread = 0.22;           ///< Of the values that are tried, as a share of the range.

    /// 0 at `low` and 1 at `high`.
    double position_of(double value) const;
    /// The reverse: within the limits, and whole or of three significant digits.
    double value_at(double position) const;
};

/// Makes a family's decisions, in the order in which they arise.
class Chooser {
public:
    virtual ~Chooser() = default;

    virtual int choose(const Choice& choice) = 0;
    virtual double choose(const Constant& constant) = 0;
};

/// An operator as it is run.
struct Code {
    std::string source;
    Values values;  ///< Empty for plain C++.
};

struct Variant {
    std::string source;  ///< Plain C++: the values written in, and the other alternatives gone.
    std::string idea;    ///< Empty when it is that of the operator that the family came from.
    Code code;           ///< The same search, as the family's shared source with values.
};

/// Every method may be called from any thread.
class Family {
public:
    virtual ~Family() = default;

    virtual Variant make(Chooser& chooser) const = 0;
    /// The shared form of a member's plain source; nothing for other code.
    virtual std::optional<Code> open(std::string_view /*source*/) const { return std::nullopt; }
};

using FamilyPtr = std::shared_ptr<const Family>;

/// Ways of opening the same operators. The first that compiles is used, so the fullest leads.
using FamilyForms = std::vector<FamilyPtr>;

/// The line that lets a shared source read its values.
constexpr std::string_view values_declaration =
    "extern \"C\" const double coevo_values[8][1024];\n";

/// To three significant digits.
double rounded(double value);
/// The shortest C++ literal of type double that has this value.
std::string real_literal(double value);

}  // namespace coevo

#pragma once

#include "core/method/selection.hpp"
#include "core/tuning/tuner.hpp"

namespace coevo {

/// What the pooled scheme and its control have in common: fresh cases in each generation, and a
/// leader that goes to the validation set only now and then.
class FreshCases : public Selection {
public:
    FreshCases(const Selection::Parts& parts, Families& families, const RunInfo& info);

    bool wants_validation() const override;
    std::int64_t first_case() const override;
    void anticipate() override;

protected:
    /// How many cases a generation learns from.
    int learning_cases() const;
    bool evolves(int component) const;
    /// The record of an operator that the tuner or the grammar made, not yet enrolled.
    OperatorRecord record_of(int component, const Variant& variant, std::string_view action) const;

    Families& families_;
    const RunInfo& info_;
    Tuner tuner_;
};

}  // namespace coevo

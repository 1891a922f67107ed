#pragma once

#include "core/method/selection.hpp"

namespace coevo {

/// The paper's scheme (3.3, C.5). Each instance has bandits of its own, which draw a team for
/// each restart. A score is the mean of all the rewards that an operator or a team has earned.
class LocalBandits : public Selection {
public:
    using Selection::Selection;

    void evaluate(const std::vector<TeamIds>& born_together) override;
    void credit() override;
    std::int64_t first_case() const override;
    void anticipate() override;

private:
    std::vector<std::pair<TeamIds, Observation>> rewards_;
};

}  // namespace coevo

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/records.hpp"
#include "core/tuning/beliefs.hpp"

namespace coevo {

/// What one training trajectory says about its team.
struct Observation {
    double reward = 0;            ///< The team's credit.
    std::vector<double> credits;  ///< Each member's.
    std::optional<int> fault;     ///< Fault::component
};

/// What breeding has learnt so far.
struct Experience {
    std::vector<std::string> lessons;
    std::vector<double> writer_orders;  ///< By writer; old generations count less.
    std::vector<double> writer_improvements;
    std::vector<std::string> failed_ideas;  ///< The latest first.
    int last_win = 0;  ///< The last generation in which a writer's operator took the lead.
    /// The last generation's most telling comparison: the better operator, then the worse. Empty
    /// if none was clear.
    std::vector<OperatorId> contrast;
    std::optional<Interval> contrast_lead;
};

/// All that the next generation depends on. Its size does not grow with the run.
struct RunState {
    GenerationRecord record{.generation = -1};
    std::map<OperatorId, OperatorRecord> operators;  ///< The living.
    std::map<TeamIds, TeamRecord> teams;             ///< Of living operators.
    /// Of those teams, by training case.
    std::map<TeamIds, std::map<std::int64_t, Observation>> observations;
    Experience experience;
    std::map<std::string, Beliefs> beliefs;  ///< By the name of a living operator's family.
    /// By component: on each of the latest cases, what the leader lost without that operator.
    std::map<int, std::vector<double>> contributions;
    OperatorId last_operator = 0;
};

}  // namespace coevo

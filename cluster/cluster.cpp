#include "cluster/cluster.hpp"

#include "cluster/launch.hpp"
#include "cluster/rank_server.hpp"
#include "cluster/spread_evaluator.hpp"
#include "engine/local_evaluator.hpp"

namespace coevo::cluster {

Cluster::Cluster(StopToken stop, bool independent) : stop_(std::move(stop)) {
    if (!independent && launched_ranks() > 1) link_ = std::make_unique<Link>(stop_);
}

Cluster::~Cluster() = default;

int Cluster::rank() const {
    return link_ ? link_->rank() : 0;
}

int Cluster::ranks() const {
    return link_ ? link_->ranks() : 1;
}

int Cluster::serve() {
    work_for_rank_zero(*link_, stop_);
    return 0;
}

std::unique_ptr<Evaluator> Cluster::evaluator(const ProblemPtr& problem, int jobs, bool no_tools) {
    if (link_) return spread_evaluator(*link_, problem, jobs, no_tools, stop_);
    return std::make_unique<engine::LocalEvaluator>(
        problem, jobs == 0 ? share_of_machine(current_launch()) : jobs, no_tools);
}

}  // namespace coevo::cluster

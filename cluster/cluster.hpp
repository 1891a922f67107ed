#pragma once

#include <memory>

#include "core/evaluator.hpp"
#include "core/problem.hpp"

namespace coevo::cluster {

class Link;

/// This process's place in a job started by mpirun or srun; on its own it is rank 0 of 1.
/// A command makes one before it reads or writes anything, and keeps it to the end:
///
///     Cluster cluster(stop);
///     if (cluster.rank() != 0) return cluster.serve();
///     const auto evaluator = cluster.evaluator(problem, jobs);
class Cluster {
public:
    /// Throws OutsideError when the job cannot be joined. An `independent` task joins none.
    explicit Cluster(StopToken stop = {}, bool independent = false);
    /// On rank 0, tells the other ranks to end.
    ~Cluster();
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;

    int rank() const;
    int ranks() const;

    /// Not on rank 0: works for rank 0 until that ends, and returns the exit code.
    int serve();

    /// On rank 0: an evaluator with `jobs` slots on every rank; 0 means the rank's share of the
    /// CPUs that it may use. It must be destroyed before the next one is made.
    std::unique_ptr<Evaluator> evaluator(const ProblemPtr& problem, int jobs,
                                         bool no_tools = false);

private:
    StopToken stop_;
    std::unique_ptr<Link> link_;
};

}  // namespace coevo::cluster

#include "cli/run/conclusion.hpp"
#include "cli/run/continuation.hpp"
#include "cli/run/flags.hpp"
#include "cluster/cluster.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string folder;
    RunFlags flags;
};

int resume(const Arguments& arguments, const StopToken& stop) {
    const RunFlags& flags = arguments.flags;
    cluster::Cluster cluster(stop, flags.independent);
    if (cluster.rank() != 0) return cluster.serve();
    flags.warn_of_binding();
    const std::string folder = flags.own_folder(arguments.folder);
    continue_run({.folder = folder,
                  .amend = [&](Settings& settings) { flags.apply(settings); },
                  .jobs = flags.job_count()},
                 cluster, stop);
    conclude(folder, flags.json);
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"resume", "Continue or extend a run", "coevo-jit resume runs/ttp-1 --generations 40",
            arguments->flags.options({{"DIR", &arguments->folder, "", "The run folder", true}}),
            [arguments](const StopToken& stop) { return resume(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli

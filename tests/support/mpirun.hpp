#pragma once

#include <string>
#include <vector>

#include "tests/support/process.hpp"

namespace coevo::test {

/// The first words of a job on this machine. The launcher keeps to loopback, except that Open MPI
/// 5's does not start with nothing else.
inline std::vector<std::string> local_mpirun() {
    if (Process({"mpirun", "--version"}).wait().out.find(") 4.") == std::string::npos)
        return {"mpirun", "--allow-run-as-root"};
    return {"mpirun", "--allow-run-as-root", "--mca", "oob_tcp_if_include", "lo"};
}

}  // namespace coevo::test

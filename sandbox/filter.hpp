#pragma once

#include <linux/filter.h>

#include <string>
#include <vector>

namespace coevo::sandbox {

/// The seccomp allow-list as a BPF program, built once. Any other call raises SIGSYS instead of
/// being executed. Throws OutsideError.
const std::vector<sock_filter>& system_call_filter();

std::string system_call_name(int number);

}  // namespace coevo::sandbox

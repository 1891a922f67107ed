#pragma once

namespace coevo::engine {

/// In a process that the engine re-executed as a worker, serves requests and never returns.
/// In any other it does nothing. main() calls it first.
void serve_if_worker(int argc, char** argv);

}  // namespace coevo::engine

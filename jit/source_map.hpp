#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace coevo::jit {

struct SourceFrame {
    std::string function;  ///< Qualified, without parameters.
    std::string file;      ///< Empty for a function outside the object.
};

/// Tells which functions the code of an object came from, inlined ones included. The object must
/// have been compiled with Options::line_tables.
class SourceMap {
public:
    /// Offsets count from `symbol`. Throws OutsideError.
    SourceMap(std::string object_bytes, const std::string& symbol);
    ~SourceMap();

    /// The functions that are active at an offset, outermost first; none outside the code. At the
    /// last byte of a call that leaves the object, the last one is the function called.
    std::vector<SourceFrame> frames(std::int64_t offset) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace coevo::jit

#pragma once

#include <list>
#include <memory>
#include <string>

#include "engine/protocol.hpp"
#include "jit/linked_object.hpp"

namespace coevo::engine {

/// The objects that a worker has linked and never runs, so that every child inherits them with
/// fresh globals. Linking in each child would cost as much as the rest of its start.
class LinkCache {
public:
    /// In the worker. Leaves to the child what is large or does not link.
    void prepare(const RunRequest& request);
    /// In the child: the prepared object, or one linked now. Throws OutsideError.
    std::shared_ptr<const jit::LinkedObject> get(const std::string& object) const;

private:
    struct Entry {
        std::string object;
        std::shared_ptr<const jit::LinkedObject> linked;
    };

    void prepare(const std::string& object);

    std::list<Entry> entries_;  ///< The most recently used first.
};

}  // namespace coevo::engine

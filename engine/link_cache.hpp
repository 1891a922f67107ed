#pragma once

#include <list>
#include <memory>
#include <string>

#include "engine/protocol.hpp"
#include "jit/linked_object.hpp"

namespace coevo::engine {

/// The objects that a worker has linked and never maps, so that every child loads them with fresh
/// globals. Linking in each child would cost as much as the rest of its start. An object's address
/// follows from its place in the team: its component, or max_components for a problem's driver.
class LinkCache {
public:
    /// In the worker. Leaves to the child what is large or does not link.
    void prepare(const RunRequest& request);
    /// In the child: the prepared object, or one linked now. Throws OutsideError.
    std::shared_ptr<const jit::LinkedObject> get(const std::string& object,
                                                 std::size_t place) const;

private:
    struct Entry {
        std::string object;
        std::size_t place;
        std::shared_ptr<const jit::LinkedObject> linked;
    };
    using Entries = std::list<Entry>;

    void prepare(const std::string& object, std::size_t place);
    Entries::const_iterator find(const std::string& object, std::size_t place) const;

    Entries entries_;  ///< The most recently used first.
};

}  // namespace coevo::engine

#include "base/stop.hpp"

#include <atomic>

#include "base/errors.hpp"

namespace coevo {

struct StopToken::State {
    std::atomic<bool> requested = false;
    StopToken parent;
};

bool StopToken::requested() const {
    return state_ && (state_->requested || state_->parent.requested());
}

void StopToken::throw_if_requested() const {
    if (requested()) throw Interrupted("interrupted");
}

StopSource::StopSource(StopToken parent) {
    token_.state_ = std::make_shared<StopToken::State>();
    token_.state_->parent = std::move(parent);
}

void StopSource::request() const {
    token_.state_->requested = true;
}

}  // namespace coevo

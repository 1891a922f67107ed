#pragma once

#include <memory>

namespace coevo {

/// Tells work that it should end. Whatever waits or works for long polls its token at least ten
/// times a second. A token made by default is never stopped.
class StopToken {
public:
    bool requested() const;
    /// Throws Interrupted once a stop has been requested.
    void throw_if_requested() const;

private:
    friend class StopSource;
    struct State;

    std::shared_ptr<State> state_;
};

/// Stops the holders of its tokens, on request or when its parent is stopped. Unlike
/// std::stop_source it runs no callbacks, so a signal handler may call request().
class StopSource {
public:
    explicit StopSource(StopToken parent = {});

    void request() const;
    const StopToken& token() const { return token_; }

private:
    StopToken token_;
};

}  // namespace coevo

#pragma once

#include <cstdint>
#include <string>

#include "engine/exchange.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"
#include "env/turns.hpp"

// How a confined search takes part in an Exchange: the two ends of its Record's inbox.
namespace coevo::engine {

/// In the child. Under a work budget it waits at each meeting for the parent's answer. It may make
/// no call that blocks, so it spins until its worker sees Record::waiting() and suspends it.
class RecordedPeers final : public Peers {
public:
    RecordedPeers(Record& record, const RunRequest& request) : record_(record), request_(request) {}

    std::string news(double progress) override;

private:
    Record& record_;
    const RunRequest& request_;
    int reached_ = 0;
    std::uint64_t read_ = 0;
};

/// In the parent, for one try of one trajectory.
class Courier {
public:
    Courier(Record& record, Exchange& exchange, int search, const TrajectoryTask& task)
        : record_(record), exchange_(exchange), search_(search), task_(task) {}

    /// Called many times a second while the child runs.
    void attend();

private:
    void answer(int asked);
    void deliver(const Exchange::Shared& solution);

    Record& record_;
    Exchange& exchange_;
    const int search_;
    const TrajectoryTask& task_;
    int reached_ = 0;
    Exchange::Shared delivered_;
};

}  // namespace coevo::engine

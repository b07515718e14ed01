// A thread for work that may block: the disk, a name lookup, a wedged USB adapter, Paho.
#pragma once

#include "gateway/system/loop.hpp"

#include <thread>

namespace gateway {

/// Jobs run in order. They must own what they touch, since one that hangs is left behind at the end.
class Worker {
public:
    /// At the end, waits no longer than `patience` for the jobs that remain.
    explicit Worker(Duration patience);
    ~Worker();

    void run(Job job);

private:
    struct Queue;
    Duration patience_;
    std::shared_ptr<Queue> queue_;
    std::thread thread_;
};

} // namespace gateway

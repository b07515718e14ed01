// Many busy sockets behind one descriptor of the loop.
#pragma once

#include "gateway/system/loop.hpp"

namespace gateway {

/// Asio tries every read before it waits, which just after a reply mostly fails, and so wastes a system call.
/// This reports a socket only when it is ready, and for as long as it stays so.
class Poller {
public:
    enum class Want : std::uint8_t { input, room };

    /// `on_ready` also hears of a socket that has failed. Closing a socket ends its watch.
    Poller(Loop& loop, std::function<void(int socket)> on_ready);
    Poller(const Poller&) = delete;
    ~Poller();

    /// Replaces what was wanted of this socket before. False if the system has no memory for it.
    [[nodiscard]] bool watch(int socket, Want want);

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace gateway

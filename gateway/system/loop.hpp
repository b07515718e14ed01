// The Asio event loop behind plain callbacks, so that few files pay for compiling Asio.
// No callback runs after the object that it was given to is gone, and any callback may destroy that object.
#pragma once

#include "gateway/system/clock.hpp"
#include "gateway/system/fd.hpp"
#include "protocols/wire/bytes.hpp"

#include <memory>

namespace boost::asio {
class io_context;
}

namespace gateway {

using Job = std::move_only_function<void()>;

class Loop {
public:
    Loop();
    ~Loop();

    /// Runs until `stop`, and may then be run again.
    void run();
    void stop();
    /// Makes SIGINT, SIGTERM and SIGHUP stop the loop instead of the process.
    void stop_on_signals();
    [[nodiscard]] boost::asio::io_context& context();

private:
    struct State;
    std::unique_ptr<State> state_;
};

class Timer {
public:
    explicit Timer(Loop& loop);
    Timer(const Timer&) = delete;
    ~Timer();

    /// Each of these replaces what was set before.
    void at(Instant time, std::function<void()> job);
    void after(Duration delay, std::function<void()> job) { at(steady_now() + delay, std::move(job)); }
    void every(Duration period, std::function<void()> job);
    void cancel();

private:
    struct State;
    std::shared_ptr<State> state_;
};

/// Lets other threads hand jobs to an object on the loop.
class Mailbox {
public:
    /// May be copied to any thread, and may outlive both mailbox and loop.
    using Address = std::function<void(Job)>;

    explicit Mailbox(Loop& loop);
    Mailbox(const Mailbox&) = delete;
    ~Mailbox();
    [[nodiscard]] Address address() const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

/// A serial device, pty or socket that is read for as long as it lasts.
class Stream {
public:
    using OnBytes = std::function<void(protocols::ByteView)>;
    using OnEnd = std::function<void(const std::string& cause)>;

    Stream(Loop& loop, Fd fd, OnBytes on_bytes, OnEnd on_end);
    Stream(const Stream&) = delete;
    ~Stream();

    /// What the device will not take at once is dropped, as on a wire: a request must never leave late.
    void write(protocols::ByteView bytes);
    /// A second descriptor, for work that may block and so belongs on another thread.
    [[nodiscard]] Fd duplicate() const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

/// Accepts connections on a listening socket.
class Acceptor {
public:
    Acceptor(Loop& loop, Fd listening, std::function<void(Fd)> on_connection);
    Acceptor(const Acceptor&) = delete;
    ~Acceptor();

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace gateway

// One end of a bus: a serial port, a serial server, or a wire in virtual time.
#pragma once

#include "protocols/wire/bytes.hpp"
#include "protocols/wire/line_format.hpp"

#include <coroutine>
#include <utility>

namespace protocols {

using mapping::Duration;
using mapping::Instant;

class Line {
public:
    Line() = default;
    Line(const Line&) = delete;
    Line& operator=(const Line&) = delete;
    virtual ~Line() = default;

    [[nodiscard]] virtual Instant now() const = 0;
    /// How much later than on the wire bytes may reach us at the best of times, as through a USB adapter.
    [[nodiscard]] virtual Duration latency() const { return std::chrono::milliseconds{30}; }
    /// Whether a network lies between us and the wire.
    [[nodiscard]] virtual bool remote() const { return false; }
    /// Whether `set_format` reaches the wire.
    [[nodiscard]] virtual bool sets_format() const { return !remote(); }
    /// When the device or connection that carries the bytes now was opened.
    [[nodiscard]] virtual Instant opened() const { return mapping::long_ago; }
    /// Returns at once; the bytes leave in the background.
    virtual void send(ByteView bytes) = 0;
    virtual void set_format(const LineFormat& format) = 0;

    class Receive {
    public:
        Receive(Line& line, Instant deadline) : line_(line), deadline_(deadline) {}
        Receive(const Receive&) = delete;
        ~Receive() { line_.waiter_ = {}; }
        [[nodiscard]] bool await_ready() const { return !line_.inbox_.empty() || line_.now() >= deadline_; }
        void await_suspend(std::coroutine_handle<> waiter) {
            line_.waiter_ = waiter;
            line_.wake_at(deadline_);
        }
        Bytes await_resume() { return std::exchange(line_.inbox_, {}); }

    private:
        Line& line_;
        Instant deadline_;
    };

    /// Awaits the next bytes. Gives none at the deadline, or when woken before it.
    Receive receive(Instant deadline) { return {*this, deadline}; }

    void wake() {
        if (const auto waiter = std::exchange(waiter_, {})) {
            waiter.resume();
        }
    }

protected:
    /// Arranges for `wake` to be called, in place of any earlier arrangement.
    virtual void wake_at(Instant deadline) = 0;

    /// Bytes that nobody is waiting for are dropped.
    void deliver(ByteView bytes) {
        if (waiter_) {
            append(inbox_, bytes);
            wake();
        }
    }

private:
    std::coroutine_handle<> waiter_;
    Bytes inbox_;
};

} // namespace protocols

#include "gateway/system/loop.hpp"

#include <array>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <fcntl.h>
#include <mutex>
#include <sys/socket.h>
#include <tuple>

namespace gateway {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

struct Loop::State {
    asio::io_context context{1};
    asio::signal_set signals{context};
};

Loop::Loop() : state_(std::make_unique<State>()) {}
Loop::~Loop() = default;

void Loop::run() {
    const auto busy = asio::make_work_guard(state_->context);
    state_->context.restart();
    state_->context.run();
}

void Loop::stop() { state_->context.stop(); }

void Loop::stop_on_signals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        state_->signals.add(signal);
    }
    state_->signals.async_wait([this](const ErrorCode&, int) { stop(); });
}

asio::io_context& Loop::context() { return state_->context; }

struct Timer::State {
    asio::steady_timer timer;
    std::uint64_t setting = 0; ///< a wait that has already completed cannot be cancelled, only ignored
};

Timer::Timer(Loop& loop) : state_(std::make_shared<State>(State{asio::steady_timer{loop.context()}})) {}
Timer::~Timer() = default;

void Timer::at(Instant time, std::function<void()> job) {
    state_->timer.expires_at(time);
    state_->timer.async_wait(
        [weak = std::weak_ptr{state_}, setting = ++state_->setting, job = std::move(job)](const ErrorCode&) {
            if (const auto state = weak.lock(); state && state->setting == setting) {
                job();
            }
        });
}

void Timer::every(Duration period, std::function<void()> job) {
    after(period, [this, period, job = std::move(job)] {
        every(period, job);
        job();
    });
}

void Timer::cancel() {
    ++state_->setting;
    state_->timer.cancel();
}

struct Mailbox::State {
    std::mutex mutex;
    asio::io_context* context = nullptr;
};

Mailbox::Mailbox(Loop& loop) : state_(std::make_shared<State>()) { state_->context = &loop.context(); }

Mailbox::~Mailbox() {
    const std::scoped_lock lock{state_->mutex};
    state_->context = nullptr;
}

Mailbox::Address Mailbox::address() const {
    return [state = state_](Job job) {
        const std::scoped_lock lock{state->mutex};
        if (state->context != nullptr) {
            asio::post(*state->context, [state, job = std::move(job)]() mutable {
                if (state->context != nullptr) {
                    job();
                }
            });
        }
    };
}

struct Stream::State : std::enable_shared_from_this<State> {
    State(asio::io_context& context, Fd fd) : descriptor(context, fd.release()) {}

    void read() {
        descriptor.async_read_some(
            asio::buffer(buffer), [self = shared_from_this()](const ErrorCode& error, std::size_t size) {
                if (!self->descriptor.is_open()) {
                    return;
                }
                if (error) {
                    self->on_end(error == asio::error::eof ? "closed at the far end" : error_text(error.value()));
                    return;
                }
                self->on_bytes({self->buffer.data(), size});
                if (self->descriptor.is_open()) {
                    self->read();
                }
            });
    }

    asio::posix::stream_descriptor descriptor;
    OnBytes on_bytes;
    OnEnd on_end;
    std::array<std::uint8_t, 512> buffer{};
};

Stream::Stream(Loop& loop, Fd fd, OnBytes on_bytes, OnEnd on_end)
    : state_(std::make_shared<State>(loop.context(), std::move(fd))) {
    state_->on_bytes = std::move(on_bytes);
    state_->on_end = std::move(on_end);
    state_->descriptor.non_blocking(true);
    state_->read();
}

Stream::~Stream() {
    ErrorCode ignored;
    std::ignore = state_->descriptor.close(ignored);
}

void Stream::write(protocols::ByteView bytes) {
    // A dead device also fails the read that is always waiting, and is reported from there.
    ErrorCode ignored;
    state_->descriptor.write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

Fd Stream::duplicate() const { return Fd{::fcntl(state_->descriptor.native_handle(), F_DUPFD_CLOEXEC, 0)}; }

struct Acceptor::State : std::enable_shared_from_this<State> {
    State(Loop& loop, Fd fd) : descriptor(loop.context(), fd.release()), pause(loop) {}

    void wait() {
        descriptor.async_wait(asio::posix::descriptor_base::wait_read, [weak = weak_from_this()](const ErrorCode&) {
            if (const auto self = weak.lock()) {
                self->accept();
            }
        });
    }

    void accept() {
        Fd connection{::accept4(descriptor.native_handle(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC)};
        if (!connection && errno != EAGAIN && errno != ECONNABORTED) {
            // Out of descriptors, the connection stays queued, and asking again at once would spin.
            pause.after(std::chrono::milliseconds{100}, [this] { wait(); });
            return;
        }
        wait();
        if (connection) {
            on_connection(std::move(connection));
        }
    }

    asio::posix::stream_descriptor descriptor;
    Timer pause;
    std::function<void(Fd)> on_connection;
};

Acceptor::Acceptor(Loop& loop, Fd listening, std::function<void(Fd)> on_connection)
    : state_(std::make_shared<State>(loop, std::move(listening))) {
    state_->on_connection = std::move(on_connection);
    state_->wait();
}

Acceptor::~Acceptor() = default;

} // namespace gateway

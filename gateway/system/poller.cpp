#include "gateway/system/poller.hpp"

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <sys/epoll.h>

namespace gateway {

using Descriptor = boost::asio::posix::stream_descriptor;

struct Poller::State : std::enable_shared_from_this<State> {
    State(Loop& loop, Fd fd) : set(loop.context(), fd.release()) {}

    void wait() {
        set.async_wait(Descriptor::wait_read, [weak = weak_from_this()](const boost::system::error_code&) {
            if (const auto self = weak.lock()) {
                self->report();
            }
        });
    }

    /// One round, after which the buses get their turn.
    void report() {
        const int count = ::epoll_wait(set.native_handle(), events.data(), static_cast<int>(events.size()), 0);
        for (int i = 0; i < count; ++i) {
            on_ready(events.at(static_cast<std::size_t>(i)).data.fd);
        }
        wait();
    }

    Descriptor set;
    std::function<void(int)> on_ready;
    std::array<epoll_event, 64> events{};
};

Poller::Poller(Loop& loop, std::function<void(int socket)> on_ready) {
    Fd set{::epoll_create1(EPOLL_CLOEXEC)};
    if (!set) {
        throw std::system_error(errno, std::generic_category(), "cannot make an epoll set");
    }
    state_ = std::make_shared<State>(loop, std::move(set));
    state_->on_ready = std::move(on_ready);
    state_->wait();
}

Poller::~Poller() = default;

bool Poller::watch(int socket, Want want) {
    epoll_event event{want == Want::input ? EPOLLIN : EPOLLOUT, {.fd = socket}};
    const int set = state_->set.native_handle();
    return ::epoll_ctl(set, EPOLL_CTL_MOD, socket, &event) == 0 || ::epoll_ctl(set, EPOLL_CTL_ADD, socket, &event) == 0;
}

} // namespace gateway

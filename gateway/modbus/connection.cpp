#include "gateway/modbus/connection.hpp"

#include "gateway/system/socket.hpp"

#include <cstring>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

namespace gateway {

ModbusConnection::ModbusConnection(Responder& responder, Fd socket, const Endpoint& peer, bool may_write)
    : responder_(&responder), socket_(std::move(socket)), client_{socket_.get(), peer.host, may_write},
      status_{peer.str(), steady_now(), steady_now()} {}

std::optional<std::size_t> ModbusConnection::size_at(std::size_t offset) const {
    return request_size(std::span{buffer_}.first(filled_).subspan(offset));
}

bool ModbusConnection::take_turn() {
    if (wanted_ == Poller::Want::room) {
        room_ = batch;
    } else if (!receive()) {
        return false;
    }
    if (!answer()) {
        return false;
    }
    // Nothing more is read while a request waits, so a client that does not take its replies costs no memory.
    const auto next = size_at(0);
    wanted_ = next > 0U ? Poller::Want::room : Poller::Want::input;
    return next.has_value();
}

bool ModbusConnection::receive() {
    const auto size = ::recv(socket_.get(), &buffer_.at(filled_), buffer_.size() - filled_, 0);
    filled_ += size > 0 ? static_cast<std::size_t>(size) : 0;
    return size > 0 || (size < 0 && errno == EAGAIN);
}

bool ModbusConnection::answer() {
    auto size = size_at(0);
    const bool pipelined = size > 0U && size_at(*size) > 0U;
    if (size > 0U && room_ < (pipelined ? batch : 1) && is_ready(socket_.get(), POLLOUT)) {
        room_ = batch;
    }
    const auto cork = [&](int value) {
        if (pipelined) {
            set_option(socket_.get(), IPPROTO_TCP, TCP_CORK, value);
        }
    };
    cork(1);
    std::size_t used = 0;
    for (; size > 0U && room_ > 0; size = size_at(used), --room_) {
        if (!responder_->answer(std::span{buffer_}.subspan(used, *size), client_)) {
            return false;
        }
        used += *size;
        ++status_.requests;
    }
    cork(0);
    if (used > 0) {
        status_.last_request = steady_now();
        std::memmove(buffer_.data(), buffer_.data() + used, filled_ -= used);
    }
    return true;
}

} // namespace gateway

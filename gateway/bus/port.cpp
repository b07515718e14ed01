#include "gateway/bus/port.hpp"

#include "gateway/bus/serial.hpp"
#include "gateway/system/socket.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration retry_delay = 1s;
/// A server that accepts and hangs up is down, not going up and down.
constexpr Duration probation = 500ms;
constexpr auto connect_limit = 3s;
constexpr auto server_patience = 6s;
/// A request that has waited longer for a change of speed has been given up by its driver.
constexpr Duration longest_hold = 100ms;

Opened open_port(const PortConfig& config) {
    if (!config.server) {
        return open_serial(config.name, config.rs485);
    }
    Opened socket = connect_to(*config.server, connect_limit);
    if (socket) {
        tune(*socket, server_patience);
    }
    return socket;
}

} // namespace

Port::Port(Loop& loop, PortConfig config, OnChange on_change)
    : loop_(loop), config_(std::move(config)), on_change_(std::move(on_change)), alarm_(loop), retry_(loop),
      mailbox_(loop) {
    if (!config_.capture.empty()) {
        capture_.emplace(loop, config_.capture);
    }
    open();
}

Duration Port::latency() const { return config_.server ? 150ms : 30ms; }

void Port::open() {
    worker_.run([this, config = config_, post = mailbox_.address()] {
        post([this, result = open_port(config)]() mutable { opened(std::move(result)); });
    });
}

void Port::opened(Opened result) {
    if (!result) {
        fail(result.error());
        return;
    }
    baud_ = 0;
    const auto on_bytes = [this](protocols::ByteView bytes) {
        if (capture_) {
            capture_->record(false, bytes);
        }
        deliver(bytes);
    };
    stream_.emplace(loop_, std::move(*result), on_bytes,
                    [this](const std::string& cause) { fail(config_.server ? cause : "the device has gone"); });
    retry_.after(phase_ == Phase::starting ? Duration{} : probation, [this] { come_up(); });
}

void Port::come_up() {
    spare_attempts_ = 0;
    if (std::exchange(phase_, Phase::up) != Phase::up) {
        on_change_("");
    }
}

void Port::close() {
    // A held descriptor would make a replugged adapter come back under another name.
    Fd last = stream_ && !config_.server ? stream_->duplicate() : Fd{};
    stream_.reset();
    held_.clear();
    if (last) {
        worker_.run([device = std::move(last)]() mutable { close_serial(std::move(device)); });
    }
}

void Port::fail(const std::string& cause) {
    close();
    retry_.after(retry_delay, [this] { open(); });
    if (spare_attempts_ > 0) {
        --spare_attempts_;
        return;
    }
    phase_ = Phase::down;
    on_change_(cause);
}

void Port::reconnect() {
    if (config_.server && phase_ == Phase::up && stream_) {
        // A server that takes one client may need a moment to notice that the last has left.
        spare_attempts_ = 2;
        close();
        retry_.after(50ms, [this] { open(); });
    }
}

void Port::send(protocols::ByteView bytes) {
    if (baud_changes_ > 0) {
        held_.assign(bytes.begin(), bytes.end());
        held_since_ = now();
    } else if (stream_) {
        stream_->write(bytes);
        if (capture_) {
            capture_->record(true, bytes);
        }
    }
}

void Port::set_baud(int baud) {
    if (config_.server || !stream_ || std::exchange(baud_, baud) == baud) {
        return;
    }
    ++baud_changes_;
    worker_.run([this, baud, device = stream_->duplicate(), post = mailbox_.address()] {
        set_serial_baud(device, baud);
        post([this] {
            if (--baud_changes_ == 0 && !held_.empty() && now() - held_since_ < longest_hold) {
                send(std::exchange(held_, {}));
            }
        });
    });
}

void Port::wake_at(Instant deadline) {
    alarm_.at(deadline, [this] { wake(); });
}

} // namespace gateway

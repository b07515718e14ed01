#include "gateway/bus/port.hpp"

#include "gateway/bus/serial.hpp"
#include "gateway/system/socket.hpp"

namespace gateway {
namespace {

using namespace std::chrono_literals;

/// For a server to agree to RFC 2217. One that does not has passed our request on to the bus, so it is seldom asked.
constexpr Duration negotiation_limit = 5s;
constexpr Duration after_refusal = 30s;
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
      negotiation_(loop), mailbox_(loop) {
    if (!config_.capture.empty()) {
        capture_.emplace(loop, config_.capture);
    }
    open();
}

void Port::open() {
    worker_.run([this, config = config_, post = mailbox_.address()] {
        post([this, result = open_port(config)]() mutable { take_over(std::move(result)); });
    });
}

void Port::take_over(Opened result) {
    if (!result) {
        fail(result.error());
        return;
    }
    opened_ = now();
    stream_.emplace(
        loop_, std::move(*result), [this](protocols::ByteView bytes) { receive(bytes); },
        [this](const std::string& cause) { fail(config_.server ? cause : "the device has gone"); });
    retry_.after(phase_ == Phase::starting ? Duration{} : probation, [this] { come_up(); });
    telnet_ = protocols::Telnet{config_.rfc2217};
    modbus_tcp_ = {};
    set_format(std::exchange(format_, {}));
    write_telnet();
    if (config_.rfc2217) {
        negotiation_.after(negotiation_limit, [this] {
            if (!telnet_.sets_format()) {
                fail("the server does not agree to RFC 2217; turn that on in the server, or use tcp:// and set the "
                     "baud rate there",
                     after_refusal);
            }
        });
    }
}

void Port::receive(protocols::ByteView bytes) {
    protocols::Bytes data;
    if (config_.modbus_tcp) {
        const auto frames = modbus_tcp_.unwrap(bytes);
        if (!frames) {
            retry_.after(
                {}, [this] { fail("its replies are not Modbus-TCP; for RTU through a serial server, use tcp://"); });
            return;
        }
        bytes = data = *frames;
    } else if (config_.server) {
        bytes = data = telnet_.receive(bytes);
        write_telnet();
    }
    if (bytes.empty()) {
        return;
    }
    if (capture_) {
        capture_->record(false, bytes);
    }
    deliver(bytes);
}

void Port::write_telnet() {
    if (const protocols::Bytes output = telnet_.take_output(); stream_ && !output.empty()) {
        stream_->write(output);
    }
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
    negotiation_.cancel();
    held_.clear();
    if (last) {
        worker_.run([device = std::move(last)]() mutable { close_serial(std::move(device)); });
    }
}

void Port::fail(const std::string& cause, Duration pause) {
    close();
    retry_.after(pause, [this] { open(); });
    if (spare_attempts_ > 0) {
        --spare_attempts_;
        return;
    }
    phase_ = Phase::down;
    // Many inverters refuse or drop a second connection.
    const bool perhaps_taken =
        config_.modbus_tcp && (cause.contains("refused") || cause.contains("closed") || cause.contains("reset"));
    on_change_(perhaps_taken ? cause + "; Modbus-TCP may be switched off there, or its one connection be taken"
                             : cause);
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
    if (format_changes_ > 0) {
        held_.assign(bytes.begin(), bytes.end());
        held_since_ = now();
    } else if (stream_) {
        // On a device, and with a server that does not speak telnet, the bytes pass unchanged.
        if (config_.modbus_tcp) {
            stream_->write(modbus_tcp_.wrap(bytes));
        } else {
            telnet_.send(bytes);
            write_telnet();
        }
        if (capture_) {
            capture_->record(true, bytes);
        }
    }
}

void Port::set_format(const protocols::LineFormat& format) {
    if (std::exchange(format_, format) == format || !stream_) {
        return;
    }
    if (config_.server) {
        telnet_.set_format(format);
        write_telnet();
        return;
    }
    ++format_changes_;
    worker_.run([this, format, device = stream_->duplicate(), post = mailbox_.address()] {
        set_serial_format(device, format);
        post([this] {
            if (--format_changes_ == 0 && !held_.empty() && now() - held_since_ < longest_hold) {
                send(std::exchange(held_, {}));
            }
        });
    });
}

void Port::wake_at(Instant deadline) {
    alarm_.at(deadline, [this] { wake(); });
}

} // namespace gateway

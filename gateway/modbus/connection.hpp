// One Modbus client: its stream cut into requests, and answered no faster than it takes the replies.
#pragma once

#include "gateway/modbus/responder.hpp"
#include "gateway/system/address.hpp"
#include "gateway/system/poller.hpp"

namespace gateway {

struct ModbusClientStatus {
    std::string address;
    Instant connected;
    Instant last_request;
    std::uint64_t requests = 0;
};

class ModbusConnection {
public:
    ModbusConnection(Responder& responder, Fd socket, const Endpoint& peer, bool may_write);

    /// For a changed configuration.
    void hand_to(Responder& responder, bool may_write) {
        responder_ = &responder;
        client_.may_write = may_write;
    }
    [[nodiscard]] const Fd& socket() const { return socket_; }
    [[nodiscard]] const std::string& host() const { return client_.host; }
    /// Reads and answers one batch, when the socket is ready for what is `wanted`. False if the connection must go.
    bool take_turn();
    [[nodiscard]] Poller::Want wanted() const { return wanted_; }
    [[nodiscard]] const ModbusClientStatus& status() const { return status_; }

private:
    /// A socket that polls as writable has room for at least this many replies. It is also one client's turn.
    static constexpr int batch = 16;

    bool receive();
    bool answer();
    [[nodiscard]] std::optional<std::size_t> size_at(std::size_t offset) const;

    Responder* responder_;
    Fd socket_;
    Responder::Client client_;
    ModbusClientStatus status_;
    Poller::Want wanted_ = Poller::Want::input;
    int room_ = batch;
    std::size_t filled_ = 0;
    std::array<std::uint8_t, 1024> buffer_{};
};

} // namespace gateway

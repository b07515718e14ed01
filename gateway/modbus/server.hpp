// The Modbus-TCP listeners and their connections.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/modbus/responder.hpp"
#include "gateway/system/loop.hpp"

#include <list>

namespace gateway {

class ModbusServer {
public:
    struct ClientStatus {
        std::string address;
        Instant connected;
        Instant last_request;
        std::uint64_t requests = 0;
    };

    /// Throws if an address cannot be listened on.
    ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                 const mapping::GatewayFacts& facts, const Responder::OnLimit& on_limit);
    ~ModbusServer();

    /// With the ports that were really taken.
    [[nodiscard]] const std::vector<Endpoint>& endpoints() const { return endpoints_; }
    [[nodiscard]] std::vector<ClientStatus> clients() const;
    [[nodiscard]] std::uint64_t requests() const { return requests_; }

private:
    class Connection;
    void accept(Fd socket, Responder& responder);
    void warn(const std::string& message);

    Loop& loop_;
    const ModbusConfig& config_;
    std::vector<Endpoint> endpoints_;
    std::list<Responder> responders_;
    std::list<Acceptor> acceptors_;
    std::vector<std::shared_ptr<Connection>> connections_;
    std::uint64_t requests_ = 0;
    Instant next_warning_ = mapping::long_ago;
};

} // namespace gateway

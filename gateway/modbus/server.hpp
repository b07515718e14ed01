// The Modbus-TCP listeners with their connections, and the RTU slaves.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/modbus/connection.hpp"
#include "gateway/modbus/image_service.hpp"
#include "gateway/modbus/serial_slave.hpp"

#include <list>

namespace gateway {

class ModbusServer {
public:
    /// Throws if an address cannot be listened on.
    ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                 const mapping::GatewayFacts& facts, const Responder::OnLimit& on_limit);

    /// With the ports that were really taken.
    [[nodiscard]] const std::vector<Endpoint>& endpoints() const { return endpoints_; }
    [[nodiscard]] std::vector<ModbusClientStatus> clients() const;
    [[nodiscard]] std::vector<SerialSlaveStatus> serial_slaves() const;
    /// On TCP.
    [[nodiscard]] std::uint64_t requests() const { return requests_; }

private:
    void accept(Fd socket, Responder& responder);
    void serve(int socket);
    void warn(const std::string& message);

    const ModbusConfig& config_;
    std::vector<Endpoint> endpoints_;
    std::list<Responder> responders_;
    std::list<ImageService> services_;
    std::list<SerialSlave> slaves_;
    std::list<Acceptor> acceptors_;
    std::map<int, ModbusConnection> connections_; ///< by socket
    Poller poller_;
    std::uint64_t requests_ = 0;
    Instant next_warning_ = mapping::long_ago;
};

} // namespace gateway

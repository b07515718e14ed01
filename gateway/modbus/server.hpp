// The Modbus-TCP listeners with their connections, and the RTU slaves.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/modbus/connection.hpp"
#include "gateway/modbus/image_service.hpp"
#include "gateway/modbus/serial_slave.hpp"

#include <list>
#include <unordered_map>

namespace gateway {

class ModbusServer {
public:
    /// Throws if an address cannot be listened on.
    ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                 const mapping::GatewayFacts& facts, Responder::OnLimit on_limit);

    /// Keeps the clients that would be let in again, and the serial lines that are unchanged. Throws, with nothing
    /// changed, if an address cannot be listened on.
    void reconfigure(const ModbusConfig& config, const mapping::GatewayFacts& facts);

    /// With the ports that were really taken.
    [[nodiscard]] std::vector<Endpoint> endpoints() const;
    [[nodiscard]] std::vector<ModbusClientStatus> clients() const;
    [[nodiscard]] std::vector<SerialSlaveStatus> serial_slaves() const;
    /// On TCP.
    [[nodiscard]] std::uint64_t requests() const { return requests_; }

private:
    struct Listener {
        Listener(const mapping::Image& image, const Responder::OnLimit& on_limit, const Endpoint& listen)
            : wanted(listen), taken(listen), responder(image, {}, on_limit) {}
        Endpoint wanted;
        Endpoint taken;
        Responder responder;
        std::optional<Acceptor> acceptor{};
    };
    struct Line {
        Line(Loop& loop, SerialSlaveConfig settings, Responder answerer);
        SerialSlaveConfig config;
        Responder responder;
        ImageService service;
        SerialSlave slave;
    };

    void open(Listener& listener);
    /// Gives the listeners that have been left. They are closed, but clients may still point to them.
    std::list<Listener> listen_as(const std::vector<ListenerConfig>& wanted);
    void review_connections();
    void accept(Fd socket, Responder& responder);
    void serve(int socket);
    void warn(const std::string& message);

    Loop& loop_;
    const mapping::Image& image_;
    Responder::OnLimit on_limit_;
    ModbusConfig config_;
    std::list<Listener> listeners_; ///< as in the configuration
    std::list<Line> lines_;
    std::unordered_map<int, ModbusConnection> connections_; ///< by socket
    Poller poller_;
    std::uint64_t requests_ = 0;
    Instant next_warning_ = mapping::long_ago;
};

} // namespace gateway

#include "gateway/modbus/server.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <algorithm>
#include <sys/socket.h>

namespace gateway {

ModbusServer::ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                           const mapping::GatewayFacts& facts, const Responder::OnLimit& on_limit)
    : config_(config), poller_(loop, [this](int socket) { serve(socket); }) {
    const auto responder_for = [&](const std::vector<std::string>& buses) {
        return &responders_.emplace_back(
            image, mapping::MapSettings{facts, buses, config.plant_max_power, config.blocks}, on_limit);
    };
    for (const ListenerConfig& listener : config.listeners) {
        Fd socket = must_listen(listener.listen, "modbus.listen");
        endpoints_.push_back(local_end(socket));
        Responder* responder = responder_for(listener.buses);
        acceptors_.emplace_back(loop, std::move(socket),
                                [this, responder](Fd connection) { accept(std::move(connection), *responder); });
        log::info("Modbus-TCP on {}", endpoints_.back().str());
    }
    for (const SerialSlaveConfig& slave : config.serial) {
        slaves_.emplace_back(loop, "Modbus RTU on " + slave.port.name, slave.port, slave.format,
                             services_.emplace_back(slave, *responder_for(slave.buses)));
    }
}

std::vector<SerialSlaveStatus> ModbusServer::serial_slaves() const {
    std::vector<SerialSlaveStatus> all(slaves_.size());
    std::ranges::transform(slaves_, all.begin(), &SerialSlave::status);
    return all;
}

void ModbusServer::warn(const std::string& message) {
    const bool due = steady_now() >= next_warning_;
    log::write(due ? log::Level::warning : log::Level::debug, "Modbus: " + message);
    if (due) {
        next_warning_ = steady_now() + std::chrono::hours{1};
    }
}

void ModbusServer::accept(Fd socket, Responder& responder) {
    const Endpoint peer = far_end(socket);
    if (!admits(config_.allow, peer.host)) {
        warn(peer.host + " is not in modbus.allow, and was turned away");
        return;
    }
    if (connections_.size() >= config_.max_connections) {
        const auto idlest =
            std::ranges::min_element(connections_, {}, [](const auto& c) { return c.second.status().last_request; });
        warn(fmt::format("at the limit of {} connections, the longest idle ({}) makes way; see modbus.max_connections",
                         config_.max_connections, idlest->second.status().address));
        connections_.erase(idlest);
    }
    tune(socket, std::chrono::seconds{120});
    // The kernel would otherwise hold megabytes for each client that does not read.
    set_option(socket.get(), SOL_SOCKET, SO_SNDBUF, 64 * 1024);
    if (const int key = socket.get(); poller_.watch(key, Poller::Want::input)) {
        connections_.try_emplace(key, responder, std::move(socket), peer, admits(config_.allow_writes, peer.host));
    }
}

void ModbusServer::serve(int socket) {
    ModbusConnection& connection = connections_.at(socket);
    const auto wanted = connection.wanted();
    const auto answered = connection.status().requests;
    const bool alive = connection.take_turn();
    requests_ += connection.status().requests - answered;
    if (!alive || (connection.wanted() != wanted && !poller_.watch(socket, connection.wanted()))) {
        connections_.erase(socket);
    }
}

std::vector<ModbusClientStatus> ModbusServer::clients() const {
    std::vector<ModbusClientStatus> all;
    all.reserve(connections_.size());
    for (const auto& [socket, connection] : connections_) {
        all.push_back(connection.status());
    }
    return all;
}

} // namespace gateway

#include "gateway/modbus/server.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <algorithm>
#include <sys/socket.h>

namespace gateway {

ModbusServer::Line::Line(Loop& loop, SerialSlaveConfig settings, Responder answerer)
    : config(std::move(settings)), responder(std::move(answerer)), service(config, responder),
      slave(loop, "Modbus RTU on " + config.port.name, config.port, config.format, service) {}

ModbusServer::ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                           const mapping::GatewayFacts& facts, Responder::OnLimit on_limit)
    : loop_(loop), image_(image), on_limit_(std::move(on_limit)), poller_(loop, [this](int socket) { serve(socket); }) {
    reconfigure(config, facts);
}

void ModbusServer::open(Listener& listener) {
    Fd socket = must_listen(listener.taken, "modbus.listen");
    listener.taken = local_end(socket);
    listener.acceptor.emplace(loop_, std::move(socket),
                              [this, &listener](Fd connection) { accept(std::move(connection), listener.responder); });
}

std::list<ModbusServer::Listener> ModbusServer::listen_as(const std::vector<ListenerConfig>& wanted) {
    // First, since a new address may overlap one that is left.
    for (Listener& listener : listeners_) {
        if (std::ranges::count(wanted, listener.wanted, &ListenerConfig::listen) == 0) {
            listener.acceptor.reset();
        }
    }
    std::list<Listener> fresh;
    try {
        for (const auto& [listen, buses] : wanted) {
            // Several may ask for any free port.
            const auto asking = [&](const auto& list) { return std::ranges::count(list, listen, &Listener::wanted); };
            if (asking(listeners_) + asking(fresh) < std::ranges::count(wanted, listen, &ListenerConfig::listen)) {
                open(fresh.emplace_back(image_, on_limit_, listen));
            }
        }
    } catch (const std::exception&) {
        fresh.clear();
        for (Listener& listener : listeners_) {
            if (!listener.acceptor) {
                open(listener);
            }
        }
        throw;
    }
    for (const Listener& listener : fresh) {
        log::info("Modbus-TCP on {}", listener.taken.str());
    }
    fresh.splice(fresh.begin(), listeners_);
    for (const ListenerConfig& one : wanted) {
        listeners_.splice(listeners_.end(), fresh, std::ranges::find(fresh, one.listen, &Listener::wanted));
    }
    return fresh;
}

void ModbusServer::review_connections() {
    for (auto next = connections_.begin(); next != connections_.end();) {
        ModbusConnection& connection = next->second;
        const Endpoint end = local_end(connection.socket());
        const auto listener = std::ranges::find_if(listeners_, [&](const Listener& one) {
            return one.taken.port == end.port && (one.taken.is_wildcard() || one.taken.host == end.host);
        });
        if (listener == listeners_.end() || !admits(config_.allow, connection.host())) {
            next = connections_.erase(next);
        } else {
            connection.hand_to(listener->responder, admits(config_.allow_writes, connection.host()));
            ++next;
        }
    }
}

void ModbusServer::reconfigure(const ModbusConfig& config, const mapping::GatewayFacts& facts) {
    const auto settings_for = [&](const std::vector<std::string>& buses) {
        return mapping::MapSettings{facts, buses, config.plant_max_power, config.blocks};
    };
    const auto left = listen_as(config.listeners);
    config_ = config;
    for (auto wanted = config.listeners.begin(); Listener & listener : listeners_) {
        listener.responder.reconfigure(settings_for(wanted++->buses));
    }
    review_connections();
    lines_.remove_if([&](const Line& line) { return std::ranges::count(config.serial, line.config) == 0; });
    for (const SerialSlaveConfig& slave : config.serial) {
        if (const auto line = std::ranges::find(lines_, slave, &Line::config); line != lines_.end()) {
            line->responder.reconfigure(settings_for(slave.buses));
        } else {
            lines_.emplace_back(loop_, slave, Responder{image_, settings_for(slave.buses), on_limit_});
        }
    }
}

std::vector<Endpoint> ModbusServer::endpoints() const {
    std::vector<Endpoint> all(listeners_.size());
    std::ranges::transform(listeners_, all.begin(), &Listener::taken);
    return all;
}

std::vector<SerialSlaveStatus> ModbusServer::serial_slaves() const {
    std::vector<SerialSlaveStatus> all(lines_.size());
    std::ranges::transform(lines_, all.begin(), [](const Line& line) { return line.slave.status(); });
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
    std::ranges::sort(all, {}, &ModbusClientStatus::connected);
    return all;
}

} // namespace gateway

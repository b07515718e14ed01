// The broker's side of MQTT, for the answers that Mosquitto cannot be made to give.
#pragma once

#include "tests/e2e/rig/process.hpp"

#include <map>

namespace e2e {

/// Serves one client at a time, and acknowledges everything.
class ScriptedBroker {
public:
    enum Type : std::uint8_t { connect = 1, publish = 3, subscribe = 8, ping = 12 };
    struct Packet {
        std::string body;
        std::chrono::steady_clock::time_point time;
    };
    struct Script {
        /// In hex, by the protocol level of the CONNECT. After one that refuses, the connection is closed.
        std::map<int, std::string> connack{{5, "20 03 00 00 00"}};
        std::uint8_t suback = 1;
    };

    explicit ScriptedBroker(Script script);

    [[nodiscard]] std::string section() const;
    [[nodiscard]] std::vector<Packet> heard(Type type) const;
    /// Whether any packet of that type has had `text` in it.
    [[nodiscard]] bool has_heard(Type type, std::string_view text) const;
    /// Sends this, and closes the connection.
    void part_with(const std::string& hex);

private:
    void serve(const std::stop_token& stop, const gateway::Fd& listening);
    void answer(std::uint8_t header, const std::string& body);
    void send(std::string_view bytes) const;

    Script script_;
    std::uint16_t port_ = reserve_port();
    mutable std::mutex mutex_;
    gateway::Fd client_;
    int level_ = 5;
    std::map<int, std::vector<Packet>> heard_;
    std::jthread thread_;
};

} // namespace e2e

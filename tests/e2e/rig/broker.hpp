// A real Mosquitto, seen through its own clients.
#pragma once

#include "gateway/system/temporary.hpp"
#include "tests/e2e/rig/process.hpp"

namespace e2e {

struct Received {
    std::string topic;
    std::string payload;
    bool retained;
    int qos;
};

class Broker {
public:
    /// `settings` are Mosquitto's, for the gateway's listener. The test's own clients have another, open to all.
    explicit Broker(std::string settings = "allow_anonymous true\n", bool started = true,
                    std::string address = "127.0.0.1");

    /// Retained messages and what has been heard do not survive a restart.
    void start();
    void restart(std::string settings);
    void stop();
    [[nodiscard]] Process& process() { return *process_; }

    [[nodiscard]] std::uint16_t port() const { return port_; }
    /// The `mqtt` section of a configuration, to which more keys may be appended.
    [[nodiscard]] std::string section() const;

    void publish(const std::string& topic, const std::string& payload, bool retained = false) const;
    /// All that has been published on topics that begin with `prefix`, in order.
    [[nodiscard]] std::vector<Received> heard(std::string_view prefix) const;
    /// Empty if there has been none.
    [[nodiscard]] std::string last(const std::string& topic) const;
    /// Waits for the last payload, or one member of it, to be `wanted`.
    [[nodiscard]] bool shows(const std::string& topic, const std::string& key, const std::string& wanted,
                             std::chrono::milliseconds limit = 40s) const;
    /// The topics that a new subscriber gets.
    [[nodiscard]] Words retained() const;

private:
    [[nodiscard]] Words client(const std::string& program, const Words& more) const;

    gateway::TemporaryDirectory directory_;
    std::string settings_;
    std::string address_; ///< of the gateway's listener
    std::uint16_t port_ = reserve_port();
    std::uint16_t own_port_ = reserve_port();
    std::optional<Process> process_;
    std::optional<Process> subscriber_;
    mutable std::vector<Received> heard_;
    mutable std::size_t parsed_ = 0;
};

} // namespace e2e

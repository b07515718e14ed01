// The state of a running gateway beyond its image, as the HTTP routes show it.
#pragma once

#include "gateway/grid/steering.hpp"
#include "gateway/modbus/server.hpp"

namespace gateway {

struct BusStatus {
    const BusConfig* config;
    const protocols::Master* master; ///< null while the port is down
    const protocols::Traffic* traffic;
    std::string failure; ///< why the port is down
    std::string advice;  ///< why an open port yields no values
};

struct BrokerStatus {
    std::string url;
    bool connected;
    std::string failure;
    std::uint64_t published;
};

struct Status {
    Now now;
    Duration uptime;
    std::vector<BusStatus> buses{};
    std::optional<BrokerStatus> broker{};
    std::vector<Endpoint> modbus_endpoints{};
    std::vector<ModbusClientStatus> modbus_clients{};
    std::uint64_t modbus_requests = 0;
    std::vector<SerialSlaveStatus> serial_slaves{};
    std::string store_failure{};
    std::string store_damage{};
    std::optional<HistoryConfig> history{};
    std::vector<std::string> warnings{}; ///< about the configuration
    std::optional<GridStatus> grid{};
};

/// For /api/status.
std::string status_json(const Status& status, const mapping::Image& image);
/// For /api/points: how to show each point.
std::string points_json();
/// One line for each port that is down; empty when healthy.
std::string ailments(const Status& status);

} // namespace gateway

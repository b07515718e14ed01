// A configuration that has been checked.
#pragma once

#include "gateway/system/address.hpp"
#include "mapping/control/limit_governor.hpp"
#include "mapping/documents/topics.hpp"
#include "mapping/registers/register_map.hpp"
#include "protocols/master/master.hpp"
#include "protocols/stand_in/meter.hpp"

#include <filesystem>

namespace gateway {

struct PortConfig {
    std::string name;                 ///< a device, or host:port after tcp://, rfc2217:// or modbus://
    std::optional<Endpoint> server{}; ///< for all but a device
    bool rfc2217 = false;             ///< the server is asked for telnet mode, and must let us set the baud rate
    bool rs485 = false;               ///< the kernel switches the transceiver's direction
    std::filesystem::path capture{};
    bool modbus_tcp = false; ///< the server is modbus://host:port

    friend bool operator==(const PortConfig&, const PortConfig&) = default;
};

struct BusConfig {
    std::string name;
    PortConfig port{};
    protocols::MasterSettings master{};
    mapping::Duration offline_after = std::chrono::seconds{30};
    std::string recipe{}; ///< all that it was made from, for telling whether a reload has touched it
};

struct ListenerConfig {
    Endpoint listen;
    std::vector<std::string> buses{}; ///< empty: all
};

/// An RS485 line on which pvgate is a Modbus RTU slave.
struct SerialSlaveConfig {
    PortConfig port;
    protocols::LineFormat format{9600};
    std::vector<std::string> buses{}; ///< empty: all
    std::set<int> units{};            ///< empty: every unit that those buses, the plant and the blocks have
    bool may_write = true;

    friend bool operator==(const SerialSlaveConfig&, const SerialSlaveConfig&) = default;
};

struct ModbusConfig {
    std::vector<ListenerConfig> listeners;
    std::vector<SerialSlaveConfig> serial;
    std::size_t max_connections = 256;
    Networks allow;
    Networks allow_writes;
    int plant_unit = mapping::highest_unit;
    mapping::Decimal plant_max_power = mapping::MapSettings{}.plant_max_power;
    std::vector<mapping::UserBlock> blocks;
};

struct TlsConfig {
    std::filesystem::path ca_file; ///< empty: the system's
    std::filesystem::path cert_file;
    std::filesystem::path key_file;

    friend bool operator==(const TlsConfig&, const TlsConfig&) = default;
};

struct MqttConfig {
    Endpoint broker;
    std::optional<TlsConfig> tls;
    std::string username;
    std::string password;
    std::string client_id;
    mapping::Topics topics;
    int qos = 1;
    bool history = false;
    std::string grid_topic{}; ///< as in `GridTopic`
    std::string page_url{};   ///< for Home Assistant to link to; empty if there is no page

    /// With no user or password in it.
    [[nodiscard]] std::string url() const { return (tls ? "mqtts://" : "mqtt://") + broker.str(); }

    friend bool operator==(const MqttConfig&, const MqttConfig&) = default;
};

struct HttpConfig {
    Endpoint listen;
    std::string password{};
    Networks allow{};
    Networks trusted{}; ///< if there are any, they need no password

    friend bool operator==(const HttpConfig&, const HttpConfig&) = default;
};

struct HistoryConfig {
    mapping::Duration interval = std::chrono::minutes{1};
    mapping::Duration keep = std::chrono::days{35};
};

struct GridTopic {
    std::string topic;
    std::string field{}; ///< empty: the payload is the number
    mapping::Decimal scale{1};

    friend bool operator==(const GridTopic&, const GridTopic&) = default;
};

/// A line on which pvgate plays the grid meter.
struct StandInConfig {
    PortConfig port;
    protocols::LineFormat format;
    protocols::stand_in::Meter meter{};

    friend bool operator==(const StandInConfig&, const StandInConfig&) = default;
};

/// The part of `grid` that the image knows nothing of.
struct SteeringConfig {
    std::optional<GridTopic> topic;
    std::optional<mapping::Decimal> export_limit;
    bool adjustable = false;
    std::vector<StandInConfig> stand_ins;
};

struct Config {
    std::string name = "pvgate";
    std::filesystem::path state_dir;
    mapping::Duration save_interval = std::chrono::seconds{30};
    std::vector<BusConfig> buses;
    std::map<std::string, mapping::InverterSettings, std::less<>> inverters;
    mapping::GridSettings grid;
    SteeringConfig steering;
    mapping::WearLimits wear;
    bool control_all = false; ///< for the demo, whose inverters are simulated; no key sets it
    ModbusConfig modbus;
    std::optional<MqttConfig> mqtt;
    std::optional<HttpConfig> http;
    std::optional<HistoryConfig> history;

    [[nodiscard]] mapping::ImageSettings image_settings() const;
    /// Whether the grid is steered by or through this device, so that it is read whatever its bus's interval.
    [[nodiscard]] bool is_urgent(const mapping::Identity& device) const;
};

inline const Endpoint default_modbus{"127.0.0.1", 5020};
inline const Endpoint default_http{"127.0.0.1", 8080};

} // namespace gateway

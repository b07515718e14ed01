// The readers of the configuration's sections. Each throws UsageError.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/config/fields.hpp"

namespace gateway {

/// With `needs_buses` false, for the commands that only look at the rest.
Config read_config(const Node& root, const Base& base, bool needs_buses = true);

std::filesystem::path read_state_dir(const Node& root, const Base& base);
/// Reads `buses` and `inverters`.
void read_plant(const Node& root, const Base& base, Config& config);
/// Modbus, where a bus's other keys leave no choice; otherwise null.
const protocols::Protocol* implied_protocol(const Node& bus, const PortConfig& port);
/// Reads a bus's `devices` and `profile`.
void read_devices(const Node& node, const Base& base, BusConfig& bus);
/// Comes after the buses, `modbus` and `mqtt`.
void read_grid(const Node& section, const Base& base, Config& config);
ModbusConfig read_modbus(const Node& section, const Base& base, const Config& config);
/// Refuses a unit id that is given twice.
void check_units(const Node& root, const Config& config);
std::vector<mapping::UserBlock> read_blocks(const Node& list, const Base& base);
MqttConfig read_mqtt(const Node& section, const Base& base, const std::string& gateway_name);

} // namespace gateway

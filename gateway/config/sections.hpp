// The readers of the configuration's sections. Each throws UsageError.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/config/node.hpp"

namespace gateway {

/// The folder that relative file names start from.
using Base = std::filesystem::path;

/// With `needs_buses` false, for the commands that only look at the rest.
Config read_config(const Node& root, const Base& base, bool needs_buses = true);

/// Reads `buses` and `inverters`.
void read_plant(const Node& root, const Base& base, Config& config);
ModbusConfig read_modbus(const Node& section, const Base& base, const Config& config);
/// Refuses a unit id that is given twice.
void check_units(const Node& root, const Config& config);
std::vector<mapping::UserBlock> read_blocks(const Node& list, const Base& base);
MqttConfig read_mqtt(const Node& section, const Base& base, const std::string& gateway_name);

/// Text for people: short, and with no control character.
std::string read_label(const Node& node);
/// A file's name. It goes into messages, so it holds no control character.
std::filesystem::path read_path(const Node& node, const Base& base);
/// `taken` holds the addresses so far, and gains this one.
Endpoint read_listen(const Node& node, std::uint16_t default_port, std::vector<Endpoint>& taken);
/// From `password` or `password_file`; empty if neither is there.
std::string read_password(const Node& section, const Base& base);

} // namespace gateway

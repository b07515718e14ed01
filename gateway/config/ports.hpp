// Ports and their formats, as buses, RTU slaves and played meters give them. Each reader throws UsageError.
#pragma once

#include "gateway/config/config.hpp"
#include "gateway/config/fields.hpp"

namespace gateway {

/// From the keys `port`, `rs485` and `capture`.
PortConfig read_port(const Node& bus, const Base& base);
/// Reads `baud`, `parity` and `stop_bits`.
void read_line_format(const Node& section, protocols::ChannelSettings& settings);
/// The same for two names of one port.
std::string true_name(const PortConfig& port);

/// For the lines on which pvgate only answers.
PortConfig read_slave_port(const Node& node, const Base& base);
protocols::LineFormat read_slave_format(const Node& node);

/// Who has each port, by its `true_name`.
using PortUsers = std::map<std::string, std::string>;
PortUsers port_users(const Config& config);
/// Refuses a port that is taken.
void claim_port(const Node& node, const PortConfig& port, PortUsers& users);

} // namespace gateway

// What a visit has found, as lines of a configuration.
#pragma once

#include "gateway/cli/visit.hpp"

namespace gateway::cli {

/// In quotes, and safe from the expansion of variables.
std::string yaml_text(std::string text);
bool is_meter(const Found& found);
/// Only a device that is described by a profile has these notes.
std::string note_of(const Found& found, const std::string& key);
/// For Modbus, the search has found the format, unless a server hides it.
protocols::ChannelSettings line_of(const Visit& visit);

/// One entry under "buses:". `grid_meter` is the serial number of the meter that gets that role, if any does.
std::string bus_entry(const Visit& visit, const Arguments& arguments, const std::string& grid_meter = "");
/// One entry under "inverters:".
std::string inverter_entry(const Found& found, const std::string& name);
/// "SolaX X1-1.5-S-D"
std::string make_of(const Found& found);

} // namespace gateway::cli

// The list of protocols.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols {

/// In the order in which they are probed for.
const std::vector<Protocol>& all_protocols();
std::vector<std::string> protocol_names();
/// It stands apart from the vendors' own: its devices are profiles, and the gateway speaks it only when told to.
const Protocol& modbus_protocol();
/// The names of the vendors' protocols and of Modbus.
std::vector<std::string> protocol_choices();
/// Among those; null for any other name.
const Protocol* find_protocol(std::string_view name);

/// The protocol that finds the most frames in `bytes`; null if none finds any.
const Protocol* protocol_of(ByteView bytes);

} // namespace protocols

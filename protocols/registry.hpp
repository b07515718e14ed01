// The list of protocols.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols {

/// In the order in which they are probed for.
const std::vector<Protocol>& all_protocols();
const Protocol* find_protocol(std::string_view name);
std::vector<std::string> protocol_names();

/// The protocol that finds the most frames in `bytes`; null if none finds any.
const Protocol* protocol_of(ByteView bytes);

} // namespace protocols

// Trying a broker's address and login, with nothing published.
#pragma once

#include "gateway/mqtt/connection.hpp"

namespace gateway {

/// Blocks. Nothing if the broker has let us in.
std::optional<BrokerConnection::Ending> try_login(const MqttConfig& config);

} // namespace gateway

// Makes Paho connect to the address that we have chosen, which it has no option for.
#pragma once

#include "gateway/config/config.hpp"

namespace gateway {

/// Paho 1.3 sends everything through `http_proxy` or `https_proxy`, so these are taken out of our environment.
void ignore_proxy_variables();

/// The URI with which Paho reaches the broker at `address` with no name lookup, and checks its certificate's name.
std::string paho_uri(const MqttConfig& config, const std::string& address);

} // namespace gateway

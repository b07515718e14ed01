// What the environment says, and what systemd expects of a service.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace gateway {

/// Nothing if the variable is unset or empty.
std::optional<std::string> environment(const std::string& name);

/// Sends "READY=1" or the like. Does nothing outside systemd.
void notify_systemd(std::string_view state);

std::string host_name();

/// Where the Debian package and the container keep them.
inline const std::filesystem::path service_file = "/etc/pvgate/pvgate.yaml";
inline const std::filesystem::path service_state_dir = "/var/lib/pvgate";

/// systemd's state directory, else the XDG one.
std::filesystem::path default_state_dir();

} // namespace gateway

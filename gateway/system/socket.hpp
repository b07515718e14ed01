// Making TCP sockets. All are non-blocking.
#pragma once

#include "gateway/system/address.hpp"
#include "gateway/system/fd.hpp"

#include <chrono>

namespace gateway {

/// "::" takes IPv4 too, and port 0 any free port.
Opened listen_on(const Endpoint& endpoint);
/// The same, but throws an error that names the configuration's `key`.
Fd must_listen(const Endpoint& endpoint, std::string_view key);
/// Blocks. Gives every address of the host as text, IPv4 first, or why there is none.
std::expected<std::vector<std::string>, std::string> addresses_of(const std::string& host);
/// Blocks for the name lookup, and up to `limit` for each address.
Opened connect_to(const Endpoint& endpoint, std::chrono::milliseconds limit);

Endpoint local_end(const Fd& socket);
Endpoint far_end(const Fd& socket);

/// Sends small writes at once, and gives up on a peer that has acknowledged nothing for `patience`.
void tune(const Fd& socket, std::chrono::seconds patience);
void set_option(int socket, int level, int option, int value);
/// Waits for poll events.
bool is_ready(int fd, short events, std::chrono::milliseconds limit = {});

} // namespace gateway

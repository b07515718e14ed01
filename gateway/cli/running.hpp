// How a command finds a running gateway, and hands it a request.
#pragma once

#include "gateway/cli/commands.hpp"
#include "gateway/local/socket.hpp"

namespace gateway::cli {

/// The state directory that the arguments name. If they name none, that of the service will do as well.
std::filesystem::path gateway_directory(const Sources& sources);
/// Throws for a reply that is none, or is not `done`.
std::string text_of(const std::expected<LocalReply, std::string>& reply);

} // namespace gateway::cli

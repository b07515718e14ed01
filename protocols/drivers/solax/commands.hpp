// SolaX writes and actions. None has been confirmed on hardware.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::solax {

std::vector<CommandSpec> commands();

/// Three writes carry two one-byte settings each; the half that is not being set is sent as it was just read.
/// The error says why the command must not be sent to an inverter with these settings.
std::expected<Bytes, std::string> payload(const Command& command, const Readings& settings);

} // namespace protocols::solax

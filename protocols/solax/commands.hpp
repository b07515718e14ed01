// SolaX writes and actions. None has been confirmed on hardware.
#pragma once

#include "protocols/common/driver.hpp"

namespace protocols::solax {

std::vector<CommandSpec> commands();

/// Three writes carry two one-byte settings each; the half that is not being set is sent as it was just read.
std::optional<Bytes> payload(const Command& command, const Readings& settings);

} // namespace protocols::solax

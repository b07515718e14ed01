// Reads a write or an action back into the settings and values that it carries.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::registering {

/// Adds a field for each. Commands that share a function code share its data, in the order of `commands`.
/// They are not readings, since the inverter may decline them.
void add_written_values(std::span<const CommandSpec> commands, const Frame& request, Explanation& explanation);

} // namespace protocols::registering

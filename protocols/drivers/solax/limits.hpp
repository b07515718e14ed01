// The SolaX settings that bound one another.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::solax {

/// Names the present settings that the command's value contradicts; nothing if there is none.
std::optional<std::string> contradiction(const Command& command, const Readings& settings);

} // namespace protocols::solax

// SolaX X1 single-phase inverters.
#pragma once

#include "protocols/families/registering/aa55.hpp"

namespace protocols::solax {

using registering::aa55::control_read;
using registering::aa55::read_identity;
using registering::aa55::read_live;

// What an Eversolar does not share.
enum Control : std::uint8_t { control_write = 0x12, control_execute = 0x13 };
inline constexpr std::uint8_t read_settings = 0x04;

const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::solax

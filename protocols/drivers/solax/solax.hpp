// SolaX X1 single-phase inverters.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::solax {

enum Control : std::uint8_t {
    control_register = 0x10,
    control_read = 0x11,
    control_write = 0x12,
    control_execute = 0x13
};
enum ReadFunction : std::uint8_t { read_live = 0x02, read_identity = 0x03, read_settings = 0x04 };

const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::solax

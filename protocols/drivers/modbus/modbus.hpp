// Modbus RTU meters and inverters, each read as its profile says.
#pragma once

#include "protocols/contract/protocol.hpp"

namespace protocols::modbus {

Protocol protocol();

} // namespace protocols::modbus

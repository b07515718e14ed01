// Follows another master's reads, as an inverter's of its own meter.
#pragma once

#include "protocols/contract/driver.hpp"

#include <memory>

namespace protocols::modbus {

std::unique_ptr<Interpreter> make_interpreter(Observer& observer, const DriverSettings& settings);

} // namespace protocols::modbus

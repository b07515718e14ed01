// Samil SolarRiver and SolarLake inverters, on their serial port.
#pragma once

#include "protocols/families/registering/described_reader.hpp"

namespace protocols::samil {

/// Its layouts are those of a SolarRiver 1100TL, a SolarRiver 4500TL and a SolarLake.
const registering::CodeBook& code_book();
const registering::Dialect& dialect();
Protocol protocol();

} // namespace protocols::samil

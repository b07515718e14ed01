// Turns a SolarMax's replies into readings.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::solarmax {

std::unique_ptr<addressed::UnitReader> make_reader();
std::vector<Point> all_points();

} // namespace protocols::solarmax

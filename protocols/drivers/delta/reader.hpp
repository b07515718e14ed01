// Turns a Delta's replies into readings.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::delta {

std::unique_ptr<addressed::UnitReader> make_reader();
std::vector<Point> all_points();

} // namespace protocols::delta

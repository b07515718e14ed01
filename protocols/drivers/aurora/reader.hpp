// Turns an Aurora's replies into readings, each in the light of its request.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::aurora {

std::unique_ptr<addressed::UnitReader> make_reader();
std::vector<Point> all_points();

} // namespace protocols::aurora

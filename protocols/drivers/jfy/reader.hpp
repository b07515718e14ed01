// JFY replies as points, laid out by the unit's own descriptions.
#pragma once

#include "protocols/families/registering/dialect.hpp"

namespace protocols::jfy {

std::unique_ptr<registering::UnitReader> make_reader();
/// Those of a unit that had every data code.
std::vector<Point> all_points();

} // namespace protocols::jfy

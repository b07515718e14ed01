// JFY replies as points, laid out by the unit's own descriptions.
#pragma once

#include "protocols/families/registering/described_reader.hpp"

namespace protocols::jfy {

/// Its layouts are those of a JSI, a SunTwins and a SUNTREE.
const registering::CodeBook& code_book();
std::unique_ptr<registering::UnitReader> make_reader();
/// Those of a unit that had every data code.
std::vector<Point> all_points();

} // namespace protocols::jfy

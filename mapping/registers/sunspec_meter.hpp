// A meter as SunSpec model 201 or 203. Power keeps its sign: positive is import.
#pragma once

#include "mapping/registers/sunspec.hpp"
#include "mapping/registers/sunspec_builder.hpp"

namespace mapping::sunspec {

void add_meter(Builder& map, const SunSpecShape& shape);

} // namespace mapping::sunspec

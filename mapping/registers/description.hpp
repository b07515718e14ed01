// What a register means, in a few words for the printed map.
#pragma once

#include "mapping/registers/tag.hpp"

namespace mapping {

std::string description_of(const Tag& tag);

} // namespace mapping

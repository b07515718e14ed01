// The plant's live values: what its producers make, what crosses the grid meter, and so what the site uses.
#pragma once

#include "mapping/image/grid.hpp"

namespace mapping {

void sum_live(Device& plant, const Members& members, const Grid& grid, const Now& now);

/// Why a sum is withheld although its meter answers, and what to do about it.
std::vector<std::string> doubts_about(const Members& members, const GridSettings& grid);

} // namespace mapping

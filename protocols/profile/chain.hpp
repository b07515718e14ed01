// Walks the chain of models of a SunSpec device.
#pragma once

#include "protocols/profile/layout.hpp"

namespace protocols::profile {

/// Where the mark "SunS" may stand, in the order in which it is looked for.
inline constexpr std::array<Range, 3> chain_marks{
    {{Table::holding, 40000, 2}, {Table::holding, 50000, 2}, {Table::holding, 0, 2}}};

/// A part for each common model that an inverter's or a meter's follows.
Layout walk_chain(const Profile& profile, Lookup& lookup);

} // namespace protocols::profile

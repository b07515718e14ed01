// What a KACO's status number means.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::kaco {

/// Adds the mode, the state and the faults of a unit, or of the parts of one. An old XP has numbers of its own, which
/// are not known.
void add_status(Readings& readings, std::span<const int> statuses, bool old_xp);

} // namespace protocols::kaco

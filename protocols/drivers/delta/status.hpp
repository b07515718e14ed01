// What a Delta's status bits mean. It has no state code, so the state follows from them and from the power.
#pragma once

#include "protocols/drivers/delta/layouts.hpp"

namespace protocols::delta {

/// Adds the state and the faults. `status` begins at the layout's status bytes.
void add_status(Readings& readings, Family family, ByteView status);

} // namespace protocols::delta

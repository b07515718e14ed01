// Tells an Eversolar or Zeversolar from a SolaX. They share frames and codes, but not scales or settings.
#pragma once

#include "protocols/wire/frame.hpp"

namespace protocols::solax {

/// What shows that this reply is not a SolaX's, for a person; empty if nothing does.
std::string look_alike(const Frame& reply);

} // namespace protocols::solax

// ComLynx frames: HDLC flags, byte stuffing and a CRC.
#pragma once

#include "protocols/wire/frame.hpp"

namespace protocols::comlynx {

/// A frame's `function` is the message type with its flag bits; `control` is unused.
const Codec& codec();

} // namespace protocols::comlynx

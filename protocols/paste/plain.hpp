// Frames that are text themselves, as logs print them.
#pragma once

#include "protocols/wire/bytes.hpp"

namespace protocols::paste {

/// Those in braces as they stand. A line that begins with "*" or "#" and an address gets back the line ends that
/// are part of its frame.
Bytes plain_frames(std::string_view line);

} // namespace protocols::paste

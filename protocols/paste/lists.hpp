// Bytes as programs print a list of numbers: [AA][55][1], ['0xaa', '0x55', '0x1'] or [170, 85, 1].
#pragma once

#include "protocols/wire/log_line.hpp"

namespace protocols::paste {

/// A list is numbers that are all parted in the same way, whatever that is. These give every list that is long enough
/// to be a frame, or else the longest.
Bytes hex_lists(const LogLine& line);
/// Also with the sign that Java gives a byte.
Bytes decimal_lists(const LogLine& line);

} // namespace protocols::paste

// Delta Solivia and RPI: one reply holds everything, and its length tells the layout.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::delta {

/// A frame's kind stands, above the range of addresses, at the end that is the master's.
enum Kind : addressed::Address { enquiry = 0x105, acknowledged = 0x106, refused = 0x115 };

/// A frame's command and subcommand together. Subcommands from 0x80 up are writes.
enum Read : std::uint16_t { identification = 0x0000, firmware = 0x0040, everything = 0x6001 };

inline addressed::Query query(Read read) {
    return {static_cast<std::uint8_t>(read >> 8), static_cast<std::uint8_t>(read)};
}
inline int command_of(const Frame& frame) { return frame.control << 8 | frame.function; }

const Codec& codec();
const addressed::Dialect& dialect();
Protocol protocol();

} // namespace protocols::delta

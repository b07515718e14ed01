// KACO Powador and blueplanet: lines of text, of which only some have a checksum.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::kaco {

/// A frame's `function` is its command character. Its `data` is all that follows that, up to the CR.
enum Letter : std::uint8_t {
    measurements = '0',
    first_part = '1', ///< of a 000xi, which is three inverters in one case
    counters = '3',   ///< or a 000xi's third part
    in_parts = '4',
    firmware = '8',
    type_name = '9',
    generic = 'n',
    serial_number = 's',
};

/// The source of a request. It is no address, since a unit has been seen to answer as 00.
inline constexpr addressed::Address master = 0x100;

inline addressed::Query query(int letter) { return {0, static_cast<std::uint8_t>(letter)}; }

const Codec& codec();
const addressed::Dialect& dialect();
Protocol protocol();

} // namespace protocols::kaco

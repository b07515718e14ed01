// SolarMax (Sputnik) MaxComm: lists of keys in text, on RS485 or on the inverter's own TCP port.
#pragma once

#include "protocols/families/addressed/dialect.hpp"

namespace protocols::solarmax {

/// A frame's `data` is its text between the bars. Its `control` is this if another frame continues that text.
inline constexpr std::uint8_t continued = 1;
inline constexpr addressed::Address broadcast = 0;
inline constexpr addressed::Address host = 0xFB;
/// The port for reading. No other is ever sent to.
inline constexpr std::string_view read_port = "64:";

/// `keys` are separated by semicolons.
addressed::Query query(std::string_view keys);

struct Entry {
    std::string_view key;
    std::string_view value; ///< empty in a request, and where the inverter has none at present
};
/// Those of a text for the reading port.
std::vector<Entry> entries_in(std::string_view text);

const Codec& codec();
const addressed::Dialect& dialect();
Protocol protocol();

} // namespace protocols::solarmax

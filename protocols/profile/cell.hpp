// From the bytes of registers to a number or a text, and back for the simulator.
#pragma once

#include "protocols/profile/registers.hpp"

namespace protocols::profile {

/// Where a map's addresses count from. A module lies `shift` further on, but shares its model's scale factors.
struct Origin {
    int base = 0;
    int shift = 0;
};

Range range_of(const Cell& cell, Origin origin);
std::optional<Range> factor_of(const Cell& cell, Origin origin);

/// Unknown for a marker, NaN or blank text. A float is rounded to `decimals`, and to the digits that it really has.
/// One that no device would send comes as `absurd`.
Value value_in(const Cell& cell, Origin origin, Lookup& lookup, int decimals = Decimal::max_decimals);
inline constexpr Decimal absurd{999'999'999'999};

/// The numbers of the bits that are set. Nothing for a marker.
std::optional<std::vector<int>> bits_in(const Cell& cell, Origin origin, Lookup& lookup);

/// Nothing while it depends on registers that have not been read.
std::optional<bool> holds(const Condition& condition, Origin origin, Lookup& lookup);
/// All the registers that it may look at.
void add_ranges(const Condition& condition, Origin origin, std::vector<Range>& ranges);

void write(const Cell& cell, Origin origin, double number, Registers& registers);
void write(const Cell& cell, Origin origin, std::string_view text, Registers& registers);

} // namespace protocols::profile

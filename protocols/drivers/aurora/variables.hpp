// The numbers that an Aurora can be asked for, one to a request.
#pragma once

#include "protocols/drivers/aurora/aurora.hpp"

namespace protocols::aurora {

struct Variable {
    Read command;
    std::uint8_t parameter;
    Point point;
    Tier tier;
    bool three_phase = false; ///< only such a unit has it

    /// From the four data bytes. Nothing for a number that cannot be this variable's, as a stray reply would give.
    [[nodiscard]] std::optional<Decimal> read(ByteView data) const;
};

/// In the order in which they are polled.
std::span<const Variable> variables();
const Variable* variable_of(const Frame& request);

} // namespace protocols::aurora

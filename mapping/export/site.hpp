// What the export regulator is told. Powers are in watts, and the grid's is positive for import.
#pragma once

#include "mapping/core/time.hpp"

#include <optional>
#include <vector>

namespace mapping {

struct Watts {
    double value;
    Instant time; ///< when it arrived
};

/// What a power is known to lie between.
struct Span {
    double low = 0;
    double high = 0;

    [[nodiscard]] double width() const { return high - low; }
    [[nodiscard]] double middle() const { return (low + high) / 2; }
};

/// An inverter that takes the regulator's limits. They are in percent of `rated`.
struct Steered {
    std::string serial;
    double rated;
    double step;     ///< between two limits that it can be given
    double most;     ///< the limit of a user or an installer
    double in_force; ///< the last that it has acknowledged
    Instant since;
    std::optional<Watts> output; ///< nothing while it is stale
};

struct Site {
    Instant now;
    double export_limit;
    std::optional<Watts> grid; ///< nothing while it is stale
    std::vector<Steered> inverters;
    double others = 0; ///< the most that all other producers may be giving; infinite if nobody knows
};

} // namespace mapping

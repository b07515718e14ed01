// Holds a site's export at its limit.
//
// The inverters may give their output, plus the grid's power, plus the limit. A reading of the grid is of a moment that
// is not known exactly, so that sum is known only as a span. The inverters' ceiling stays while it lies in the span,
// and else goes to the nearer end. That cuts at once from a steady output, and never answers one change twice.
#pragma once

#include "mapping/export/meter_watch.hpp"
#include "mapping/export/track.hpp"

#include <map>

namespace mapping {

/// All that one step hands to the next.
struct Regulation {
    /// What the inverters may give, by one reading of the grid.
    struct Allowance {
        Instant time;
        Span watts;
    };

    std::map<std::string, Track> inverters{}; ///< each has the limit that it is to have
    MeterWatch meter{};
    /// False while the output is held to what is safe at any load.
    bool by_meter = false;
    std::deque<Allowance> allowances{};
    Instant last_short_pulse = long_ago;
};

/// To be called several times a second.
Regulation regulate(Regulation state, const Site& site);

} // namespace mapping

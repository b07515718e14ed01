// The power at the connection to the grid, from a meter that is read or from elsewhere.
#pragma once

#include "mapping/image/member.hpp"

namespace mapping {

struct GridReading {
    Decimal power; ///< positive for import
    Instant time;
    const Device* meter = nullptr; ///< null where the power has only been told
};

class Grid {
public:
    explicit Grid(const GridSettings& settings) : settings_(&settings) {}

    void tell(Decimal power, Instant now) { told_ = GridReading{power, now}; }
    /// Whether there is a source at all.
    [[nodiscard]] bool is_measured(const Members& members) const;
    /// Nothing while it is stale, or two meters claim it.
    [[nodiscard]] std::optional<GridReading> reading(const Members& members, Instant now) const;

private:
    const GridSettings* settings_;
    std::optional<GridReading> told_;
};

/// One that has been replaced is still known until it is forgotten, so only those with a power count.
std::vector<const Member*> answering_grid_meters(const Members& members);

} // namespace mapping

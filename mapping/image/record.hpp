// The part of the image that outlives a restart.
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/core/time.hpp"
#include "mapping/core/value.hpp"

namespace mapping {

/// What seldom changes.
struct InverterRecord {
    Identity identity;
    std::string bus{};
    int unit = 0;
    std::vector<Point> seen{}; ///< the points that have been announced
    Readings facts{};          ///< the info and settings groups
};

struct CounterRecord {
    Point point;
    Decimal value;
    WallTime time; ///< a lifetime counter's last confirmation; a daily counter's last production
    Decimal raw{};
    Decimal offset{};
    bool night_over = false;
};
using CounterRecords = std::vector<CounterRecord>;

struct PlantRecord {
    bool settled = false;
    Decimal total;
    Decimal today;
    WallTime last_output;
};

/// Everything that has changed since the last checkpoint. Its counters are published once it is on disk.
struct Checkpoint {
    std::vector<InverterRecord> inverters;
    std::vector<std::pair<std::string, CounterRecords>> counters; ///< by serial number
    std::optional<PlantRecord> plant;
};

} // namespace mapping

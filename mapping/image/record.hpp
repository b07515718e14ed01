// The part of the image that outlives a restart.
#pragma once

#include "mapping/core/identity.hpp"
#include "mapping/core/time.hpp"
#include "mapping/core/value.hpp"

namespace mapping {

/// What seldom changes.
struct DeviceRecord {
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
    Decimal uncounted{}; ///< the most that was seen being made since a lifetime counter last moved
};
using CounterRecords = std::vector<CounterRecord>;

/// How a device stood, whatever its port did.
struct LinkRecord {
    Link link = Link::online;
    bool low_output = true;
    WallTime time{}; ///< about when it was last online, if that is its link
    std::chrono::seconds silent{};
    std::chrono::seconds outshone{}; ///< how much of that silence the plant produced through

    friend bool operator==(const LinkRecord&, const LinkRecord&) = default;
};

/// A figure that an inverter's total has jumped away from, and may come back to.
struct DepartureRecord {
    std::string serial;
    Decimal from;    ///< 0 stands for the inverter's part in the plant's first sum
    Decimal landing; ///< what it jumped to
    Decimal skipped; ///< how much of the total's change since then the plant has left out
    WallTime time;

    friend bool operator==(const DepartureRecord&, const DepartureRecord&) = default;
};

struct PlantRecord {
    bool settled = false;
    Decimal total;
    Decimal today;
    WallTime last_output;
    std::vector<DepartureRecord> departures{};
};

/// Everything that has changed since the last checkpoint. Its counters are published once it is on disk.
struct Checkpoint {
    std::vector<DeviceRecord> devices;
    std::vector<std::pair<std::string, CounterRecords>> counters; ///< by serial number
    std::optional<PlantRecord> plant;
    std::vector<std::pair<std::string, LinkRecord>> links{}; ///< by serial number
};

} // namespace mapping

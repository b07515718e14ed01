// One device of the plant, of any kind: its points, its guarded counters and its link.
#pragma once

#include "mapping/image/counters.hpp"
#include "mapping/image/nature.hpp"
#include "mapping/image/presence.hpp"

#include <functional>

namespace mapping {

/// What the configuration says of one serial number.
struct InverterSettings {
    std::string name{};
    int unit = 0;
    std::optional<Decimal> rated_power{};
    bool control = false;

    friend bool operator==(const InverterSettings&, const InverterSettings&) = default;
};

/// What the configuration says of the connection to the grid.
struct GridSettings {
    static constexpr Duration shortest_usual_life = std::chrono::seconds{5};

    std::string meter{};                   ///< its serial number; empty for the meter whose role is grid
    std::optional<Duration> stale_after{}; ///< if absent, it follows the pace of the source
    bool told = false;                     ///< its power comes through `Image::tell_grid_power`, and from no meter
    bool steers = false;                   ///< inverters go by it, so its meter is read as fast as it allows

    [[nodiscard]] bool is_metered_by(const Identity& device) const {
        const bool chosen = meter.empty() ? device.role == Role::grid : meter == device.serial;
        return chosen && !told && device.kind == DeviceKind::meter && yield_of(device) == nullptr;
    }
    friend bool operator==(const GridSettings&, const GridSettings&) = default;
};

/// What a device's link depends on.
struct BusCondition {
    std::string name;
    Duration offline_after = std::chrono::seconds{30};
    int unit_space = 0; ///< buses that share a Modbus listener share a space of unit ids
    bool up = false;
    bool searching = false; ///< more inverters may be about to turn up
    Duration interval{};    ///< between two readings of a power
};

class Member {
public:
    using OnStep = std::function<void(Point, const Counters::Step&)>;

    Member(const std::string& serial, DeviceKind kind, InverterSettings settings, const GridSettings& grid,
           const Now& now);

    void introduce(const Identity& identity, const BusCondition& bus, const Now& now);
    void reconfigure(InverterSettings settings, Instant now);
    void restore(const DeviceRecord& record, const BusCondition& bus, const Now& now);
    void restore(const CounterRecords& records, const Now& now);
    /// Counters go to their guards, and reach the device only through `show`.
    void update(const Readings& readings, const Now& now, const OnStep& on_step);
    void show(const CounterRecords& records, const Now& now);
    /// Adds one to a counter of the status group.
    void count(Point point, Instant now);
    /// Lets time, the state of the port and the rest of the plant take effect.
    void review(Daylight daylight, const Now& now);

    [[nodiscard]] Device& device() { return device_; }
    [[nodiscard]] const Device& device() const { return device_; }
    [[nodiscard]] const Identity& identity() const { return identity_; }
    [[nodiscard]] const InverterSettings& settings() const { return settings_; }
    [[nodiscard]] const BusCondition& bus() const { return *bus_; }
    /// False while a device known from an earlier run has hardly had the time to answer.
    [[nodiscard]] bool link_is_certain(Instant now) const;
    /// Whether its counters may be moving.
    [[nodiscard]] bool at_work() const {
        return device_.link() == Link::online && (last_producing_ || !nature().sleeps);
    }
    /// Null if it is no part of the plant's production.
    [[nodiscard]] const Yield* yield() const { return yield_of(identity_); }
    /// The power that it adds to the production.
    [[nodiscard]] std::optional<Decimal> output() const;
    /// Whether its power is the plant's `grid_power`.
    [[nodiscard]] bool meters_grid() const { return grid_->is_metered_by(identity_); }
    [[nodiscard]] Duration power_life() const;
    /// Whether its power is too old to be set against the grid's.
    [[nodiscard]] bool lags(Instant now) const;
    [[nodiscard]] Daylight daylight(Instant now) const;
    [[nodiscard]] Presence& presence() { return presence_; }
    [[nodiscard]] const Presence& presence() const { return presence_; }
    /// Its lifetime production, whether or not that is on disk yet.
    [[nodiscard]] std::optional<Decimal> total() const;
    [[nodiscard]] DeviceRecord record() const;
    [[nodiscard]] CounterRecords counter_records(const Now& now) const { return counters_.records(now); }

private:
    [[nodiscard]] const Nature& nature() const { return nature_of(device_.kind()); }
    /// The silence after which it is no longer online. Every other time-out of the link follows from this one.
    [[nodiscard]] Duration patience() const { return bus_->offline_after; }
    [[nodiscard]] bool low_output() const;
    void guard(const Readings& readings, const Now& now, const OnStep& on_step);
    void fall_silent(Link link, Instant now);
    void drop_live_values(Link link, Instant now);
    void expire(Instant now);
    void apply_settings(Instant now);

    Device device_;
    InverterSettings settings_;
    const GridSettings* grid_;
    Identity identity_;
    const BusCondition* bus_ = nullptr;
    Counters counters_;
    Presence presence_;
    Instant online_since_ = never;
    Instant oldest_live_ = long_ago; ///< no live value is older, so they need not be looked at every second
    Value own_rating_;               ///< as the device gives it, whatever the configuration says
    Decimal last_power_;
    bool last_producing_ = false;
    bool newcomer_ = true;
};

/// By serial number.
using Members = std::map<std::string, Member, std::less<>>;

} // namespace mapping

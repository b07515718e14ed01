#include "mapping/image/nature.hpp"

#include <algorithm>

namespace mapping {
namespace {

/// Above the largest model that the drivers know.
constexpr Decimal largest_inverter{25'000};
/// Through transformers, a meter may count a whole site.
constexpr Decimal most_metered_kilowatts{2'000};
/// More than inverters draw at night.
constexpr Decimal most_standby_watts{150};

/// For a counter of energy, unless its unit says otherwise.
Circumstances by_power(Point counter, Decimal most_watts, Decimal watts, const Activity& activity) {
    // Half as much again as the power, in kW.
    constexpr Decimal margin{15, 4};
    Circumstances at{.now = activity.now,
                     .most_per_hour = most_watts * margin,
                     .likely_per_hour = std::max(watts, Decimal{}) * margin,
                     .resolution = Decimal{1, 1},
                     .watched = activity.watched,
                     .producing = activity.producing,
                     .low_output = activity.low_output};
    if (counter.quantity().unit == "h") {
        at.most_per_hour = at.likely_per_hour = Decimal{11, 1};
        at.resolution = Decimal{1};
    } else if (counter == Point{"irradiation_total"}) {
        at.most_per_hour = at.likely_per_hour = Decimal{2'000};
        at.resolution = Decimal{100};
    }
    return at;
}

std::optional<Circumstances> of_inverter(Point counter, const Device& device, const Activity& activity) {
    const Decimal rated = device.number("rated_power").value_or(largest_inverter);
    auto at = by_power(counter, rated, device.number("ac_power").value_or(rated), activity);
    if (counter == Point{"meter_energy_today"}) {
        at.most_per_hour = most_metered_kilowatts;
    }
    return at;
}

/// The power that flows one way. One phase may import while another exports, and some meters count both.
Decimal flow(const Device& device, bool outward) {
    const auto that_way = [&](Point point) {
        const Decimal watts = device.number(point).value_or(Decimal{});
        return std::max(outward ? Decimal{} - watts : watts, Decimal{});
    };
    return std::max(that_way("ac_power"), that_way("ac_power_l1") + that_way("ac_power_l2") + that_way("ac_power_l3"));
}

std::optional<Circumstances> of_meter(Point counter, const Device& device, const Activity& activity) {
    if (counter.kind() == Kind::daily) {
        // Days are told apart by the night's pause, and a meter makes none.
        return std::nullopt;
    }
    const Decimal most = device.number("rated_power").value_or(most_metered_kilowatts * Decimal{1000});
    auto at = by_power(counter, most, flow(device, counter.name().starts_with("energy_exported")), activity);
    // It is wide awake whatever flows, so every reading weighs the same.
    at.producing = true;
    at.low_output = false;
    // Many meters have only ever counted one way. One that says 0 for both has the wrong profile, or is starting.
    at.may_be_zero = std::max(device.number("energy_imported"), device.number("energy_exported")) > Decimal{};
    return at;
}

constexpr std::array<Point, 5> every_inverter{"ac_power", "energy_total", "energy_today", "state", "faults"};
constexpr std::array<Point, 3> every_meter{"ac_power", "energy_imported", "energy_exported"};
constexpr std::array<Point, 3> phase_powers{"ac_power_l1", "ac_power_l2", "ac_power_l3"};

constexpr std::array<Nature, device_kind_names.size()> natures{{
    {.plural = "inverters", .always = every_inverter, .prominent = {}, .sleeps = true, .circumstances = of_inverter},
    {.plural = "meters", .always = every_meter, .prominent = phase_powers, .sleeps = false, .circumstances = of_meter},
}};

std::optional<Decimal> as_read(Decimal watts) { return watts; }

std::optional<Decimal> as_export(Decimal watts) {
    return watts <= most_standby_watts ? std::optional{std::max(Decimal{} - watts, Decimal{})} : std::nullopt;
}

} // namespace

const Nature& nature_of(DeviceKind kind) { return natures.at(static_cast<std::size_t>(kind)); }

std::string plural_of(DeviceKind kind) { return std::string{nature_of(kind).plural}; }

Rank rank_of(const Device& device, Point point) {
    return std::ranges::count(nature_of(device.kind()).prominent, point) != 0 ? Rank::main : point.info().rank;
}

const Yield* yield_of(const Identity& identity) {
    static constexpr Yield own{.total = "energy_total", .keeps_days = true, .output = as_read};
    static constexpr Yield metered{.total = "energy_exported", .keeps_days = false, .output = as_export};
    switch (identity.kind) {
    case DeviceKind::inverter:
        return &own;
    case DeviceKind::meter:
        return identity.role == Role::pv ? &metered : nullptr;
    }
    return nullptr;
}

} // namespace mapping

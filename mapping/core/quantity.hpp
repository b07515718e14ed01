// What a point can measure, with the unit and resolution that go with it on every output.
#pragma once

#include <cstdint>
#include <string_view>

namespace mapping {

enum class Kind : std::uint8_t {
    gauge,    ///< a number that rises and falls
    lifetime, ///< a counter that only rises
    daily,    ///< a counter that starts again each day
    code,     ///< an unsigned 32-bit number or bit field, with no unit
    choice,   ///< one of a fixed set of words
    text,
    list,
};

struct Quantity {
    Kind kind;
    std::string_view unit{};
    int decimals = 0;                ///< of the point's register
    std::string_view device_class{}; ///< Home Assistant's
    bool zero_asleep = false;        ///< nothing flows while the inverter sleeps
};

namespace quantity {
inline constexpr Quantity power{Kind::gauge, "W", 1, "power", true};
inline constexpr Quantity current{Kind::gauge, "A", 3, "current", true};
inline constexpr Quantity watts{Kind::gauge, "W", 1, "power"};
inline constexpr Quantity amperes{Kind::gauge, "A", 3, "current"};
inline constexpr Quantity voltage{Kind::gauge, "V", 1, "voltage"};
inline constexpr Quantity frequency{Kind::gauge, "Hz", 3, "frequency"};
inline constexpr Quantity temperature{Kind::gauge, "°C", 1, "temperature"};
inline constexpr Quantity reactive_power{Kind::gauge, "var", 0, "reactive_power"};
inline constexpr Quantity apparent_power{Kind::gauge, "VA", 1, "apparent_power", true};
inline constexpr Quantity impedance{Kind::gauge, "Ω", 3};
inline constexpr Quantity resistance{Kind::gauge, "kΩ", 0};
inline constexpr Quantity factor{Kind::gauge, "", 3, "power_factor"};
inline constexpr Quantity speed{Kind::gauge, "m/s", 1, "wind_speed"};
inline constexpr Quantity percent{Kind::gauge, "%", 2};
inline constexpr Quantity ratio{Kind::gauge, "", 2};
inline constexpr Quantity seconds{Kind::gauge, "s", 3, "duration"};
inline constexpr Quantity whole_seconds{Kind::gauge, "s", 0, "duration"};
inline constexpr Quantity irradiance{Kind::gauge, "W/m²", 0, "irradiance"};
inline constexpr Quantity irradiation{Kind::gauge, "Wh/m²", 0};
inline constexpr Quantity irradiation_total{Kind::lifetime, "Wh/m²", 0};
inline constexpr Quantity energy{Kind::gauge, "kWh", 3, "energy"};
inline constexpr Quantity energy_total{Kind::lifetime, "kWh", 3, "energy"};
inline constexpr Quantity energy_today{Kind::daily, "kWh", 3, "energy"};
inline constexpr Quantity hours_total{Kind::lifetime, "h", 0, "duration"};
inline constexpr Quantity code{Kind::code};
inline constexpr Quantity choice{Kind::choice, "", 0, "enum"};
inline constexpr Quantity text{Kind::text};
inline constexpr Quantity list{Kind::list};
} // namespace quantity

/// Which document carries a point, and what becomes of it while the inverter is silent.
enum class Group : std::uint8_t { status, live, info, settings, logs };

/// How prominent a point is on a dashboard.
enum class Rank : std::uint8_t { main, diagnostic, extra };

struct PointInfo {
    std::uint16_t address;
    std::string_view name;
    const Quantity* quantity;
    Group group;
    Rank rank = Rank::extra;
};

} // namespace mapping

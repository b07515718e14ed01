#include "protocols/drivers/kaco/status.hpp"

#include "protocols/contract/naming.hpp"

#include <algorithm>

namespace protocols::kaco {
namespace {

using enum mapping::State;

/// The first row that fits counts.
constexpr auto modes = std::to_array<Mode>({
    {0, 0, "waking", starting},
    {1, 1, "waiting_to_start", starting},
    {2, 2, "shutting_down", standby},
    {3, 3, "fixed_voltage", producing},
    {4, 5, "mpp_tracking", producing},
    {6, 7, "waiting", standby},
    {8, 8, "self_test", starting},
    {9, 9, "diagnosis", standby},
    {10, 10, "over_temperature", fault},
    {11, 11, "power_limited", throttled},
    {12, 12, "overload", fault},
    {13, 13, "grid_voltage_high", fault},
    {14, 14, "grid_failure", fault},
    {15, 15, "night", sleeping},
    {16, 17, "stopped_from_outside", fault},
    {18, 18, "residual_current", fault},
    {19, 19, "insulation_low", fault},
    {21, 23, "string_trip", fault},
    {25, 26, "self_test", starting},
    {29, 29, "ground_fault", fault},
    {33, 33, "dc_injection", fault},
    {24, 37, "internal_fault", fault},
    {38, 38, "pv_voltage_high", fault},
    {39, 39, "temperature_sensor", fault},
    {40, 40, "melting_snow", standby},
    {41, 41, "grid_voltage_low_l1", fault},
    {42, 42, "grid_voltage_high_l1", fault},
    {43, 43, "grid_voltage_low_l2", fault},
    {44, 44, "grid_voltage_high_l2", fault},
    {45, 45, "grid_voltage_low_l3", fault},
    {46, 46, "grid_voltage_high_l3", fault},
    {47, 47, "phase_conductor", fault},
    {48, 48, "grid_frequency_low", fault},
    {49, 49, "grid_frequency_high", fault},
    {50, 54, "grid_voltage_mean", fault},
    {55, 55, "internal_fault", fault},
    {57, 57, "waiting_to_reconnect", standby},
    {58, 58, "over_temperature", fault},
    {59, 59, "internal_fault", fault},
    {60, 60, "pv_voltage_too_high_to_start", standby},
    {61, 61, "limited_by_command", throttled},
    {62, 62, "island_operation", producing},
    {63, 63, "limited_by_frequency", throttled},
    {64, 64, "limited_by_ac_current", throttled},
    {65, 65, "grid_frequency_change", fault},
    {66, 69, "internal_fault", fault},
    {70, 72, "fan_failed", fault},
    {73, 73, "islanding", fault},
    {74, 74, "reactive_power_on_request", producing},
    {75, 75, "self_test", starting},
    {76, 76, "waiting_for_wind", standby},
    {77, 77, "check_dc_switch", standby},
    {78, 78, "residual_current", fault},
    {79, 79, "measuring_insulation", starting},
    {80, 80, "insulation_not_measurable", fault},
    {81, 83, "grid_voltage_trip", fault},
    {100, 100, "over_temperature", fault},
    {84, 106, "internal_fault", fault},
    {107, 107, "check_surge_protector", standby},
    {108, 110, "grid_voltage_critically_high", fault},
    {111, 113, "grid_voltage_critically_low", fault},
    {114, 114, "internal_fault", fault},
    {115, 117, "pv_reverse_current", fault},
    {118, 120, "pv_voltage_high", fault},
});

} // namespace

void add_status(Readings& readings, std::span<const int> statuses, bool old_xp) {
    const std::span<const Mode> known = old_xp ? std::span<const Mode>{} : modes;
    mapping::Names faults;
    int shown = statuses.front();
    for (const int status : statuses) {
        const Mode* mode = mode_with(status, known);
        if (mode != nullptr && mode->state == fault && std::ranges::count(faults, mode->name) == 0) {
            faults.emplace_back(mode->name);
            shown = status;
        }
    }
    readings.push_back({"mode_code", Decimal{shown}});
    if (!old_xp) {
        readings.push_back({"faults", faults});
    }
    add_mode(readings, Decimal{shown}, known);
    // Whatever its number says, a unit that feeds is producing.
    if (Value& state = readings.back().value;
        number_in(readings, "ac_power").value_or(Decimal{}) > Decimal{} && state != value_of(throttled)) {
        state = value_of(producing);
    }
}

} // namespace protocols::kaco

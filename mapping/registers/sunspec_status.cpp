#include "mapping/registers/sunspec_status.hpp"

#include <algorithm>

namespace mapping {
namespace {

constexpr int tracking = 4;
constexpr std::array<std::pair<State, int>, 7> states{{
    {State::off, 1},
    {State::sleeping, 2},
    {State::starting, 3},
    {State::producing, tracking},
    {State::throttled, 5},
    {State::fault, 7},
    {State::standby, 8},
}};

enum Event : std::uint8_t {
    ground_fault = 0,
    dc_over_voltage = 1,
    grid_disconnect = 4,
    over_temperature = 7,
    memory_loss = 14,
    hardware_test = 15
};

/// By the start of a fault's name. No vendor says which way the grid left its range, so that is only a disconnect.
constexpr std::array<std::pair<std::string_view, Event>, 14> events{{
    {"grid", grid_disconnect},
    {"isolation", ground_fault},
    {"residual_current", ground_fault},
    {"earth", ground_fault},
    {"pv_over_voltage", dc_over_voltage},
    {"bus_over_voltage", dc_over_voltage},
    {"over_temperature", over_temperature},
    {"eeprom", memory_loss},
    {"memory", memory_loss},
    {"relay", hardware_test},
    {"self_test", hardware_test},
    {"sensor", hardware_test},
    {"internal", hardware_test},
    {"ens", hardware_test},
}};

} // namespace

Value sunspec_state(const Device& device) {
    for (const auto& [state, number] : states) {
        if (device.value("state") == value_of(state)) {
            return Decimal{number};
        }
    }
    const bool feeds = !is_known(device.value("state")) && device.number("ac_power") > Decimal{};
    return feeds ? Value{Decimal{tracking}} : Value{};
}

Value sunspec_connection(const Device& device) {
    if (device.says_producing() || device.number("ac_power") > Decimal{}) {
        return Decimal{1};
    }
    return is_known(sunspec_state(device)) ? Value{Decimal{}} : Value{};
}

Value sunspec_events(const Device& device) {
    std::int64_t bits = 0;
    if (const auto* faults = std::get_if<Names>(&device.value("faults"))) {
        for (const auto& [start, event] : events) {
            if (std::ranges::any_of(*faults, [&](const std::string& name) { return name.starts_with(start); })) {
                bits |= 1 << event;
            }
        }
    }
    return Decimal{bits};
}

Value sunspec_vendor_events(const Device& device) {
    if (device.is_plant()) {
        return Decimal{1} - device.number("power_complete").value_or(Decimal{});
    }
    return device.has("fault_bits") ? device.value("fault_bits") : device.value("event_code");
}

} // namespace mapping

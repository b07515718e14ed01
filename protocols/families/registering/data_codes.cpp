#include "protocols/families/registering/data_codes.hpp"

#include <algorithm>

namespace protocols::registering {
namespace {

using enum Word;
using mapping::State;

constexpr auto inverter_codes = std::to_array<Code>({
    {0x00, "temperature", 1, with_sign},
    {0x01, "pv1_voltage", 1},
    {0x02, "pv2_voltage", 1},
    {0x03, "pv3_voltage", 1},
    {0x04, "pv1_current", 1},
    {0x05, "pv2_current", 1},
    {0x06, "pv3_current", 1},
    {0x07, "energy_total", 1, high_half},
    {0x09, "operating_hours", 0, high_half},
    {0x0B, "ac_power"},
    {0x0C, "mode_code"},
    {0x0D, "energy_today", 2},
    {0x0E, "pv4_voltage", 1},
    {0x0F, "pv5_voltage", 1},
    {0x10, "pv6_voltage", 1},
    {0x11, "pv4_current", 1},
    {0x12, "pv5_current", 1},
    {0x13, "pv6_current", 1},
    {0x14, "pv7_voltage", 1},
    {0x15, "pv8_voltage", 1},
    {0x16, "pv9_voltage", 1},
    {0x17, "pv7_current", 1},
    {0x18, "pv8_current", 1},
    {0x19, "pv9_current", 1},
    {0x39, "fault_temperature", 1, with_sign},
    {0x3A, "fault_pv1_voltage", 1},
    {0x3B, "fault_pv2_voltage", 1},
    {0x3C, "fault_pv3_voltage", 1},
    {0x3D, "fault_residual_current", 3},
    {0x3E, "fault_bits", 0, high_half},
    {0x40, "pv1_voltage", 1},
    {0x80, "pv2_voltage", 1},
    {0xC0, "pv3_voltage", 1},
    {0x46, "pv1_current", 1},
    {0x86, "pv2_current", 1},
    {0xC6, "pv3_current", 1},
});

/// Phase R. Phases S and T have the same codes plus 0x40 and 0x80, and the next two points in the table.
constexpr auto phase_codes = std::to_array<Code>({
    {0x41, "ac_current_l1", 1},
    {0x42, "ac_voltage_l1", 1},
    {0x43, "ac_frequency_l1", 2},
    {0x44, "ac_power_l1"},
    {0x45, "grid_impedance_l1", 3},
    {0x47, "energy_total_l1", 1, high_half},
    {0x49, "operating_hours_l1", 0, high_half},
    {0x4B, "grid_connections_l1"},
    {0x4C, "mode_code_l1"},
    {0x78, "fault_voltage_l1", 1},
    {0x79, "fault_frequency_l1", 2},
    {0x7A, "fault_impedance_l1", 3},
    {0x7B, "fault_temperature_l1", 1, with_sign},
    {0x7C, "fault_pv1_voltage", 1},
    {0x7D, "fault_residual_current_l1", 3},
    {0x7E, "fault_bits_l1", 0, high_half},
});

constexpr auto setting_table = std::to_array<Code>({
    {0x40, "pv_start_voltage", 1},
    {0x41, "reconnect_time"},
    {0x42, "pv_stop_voltage_high", 1},
    {0x43, "pv_stop_voltage_low", 1},
    {0x44, "grid_voltage_min", 1},
    {0x45, "grid_voltage_max", 1},
    {0x46, "grid_frequency_min", 2},
    {0x47, "grid_frequency_max", 2},
    {0x48, "grid_impedance_max", 3},
    {0x49, "grid_impedance_step_max", 3},
    {0x4A, "power_limit"},
    {0x4B, "power_factor", 2},
});

constexpr auto mode_table = std::to_array<Mode>({
    {0, 0, "wait", State::standby},
    {1, 1, "normal", State::producing},
    {2, 2, "fault", State::fault},
    {3, 3, "permanent_fault", State::fault},
});

constexpr FaultNames fault_table{
    "sensor_residual_current",
    "sensor_dc_injection",
    "internal_reference_voltage",
    "ens_dc_injection_mismatch",
    "ens_residual_current_mismatch",
    "bus_under_voltage",
    "bus_over_voltage",
    "internal_device",
    "grid_impedance_step",
    "grid_lost",
    "residual_current",
    "bus_fault",
    "internal_firmware_mismatch",
    "over_temperature",
    "self_test",
    "pv_over_voltage",
    "fan_locked",
    "grid_voltage",
    "isolation",
    "dc_injection",
    "ens_measurement_mismatch",
    "ens_impedance_mismatch",
    "ens_frequency_mismatch",
    "ens_voltage_mismatch",
    "memory_full",
    "relay",
    "grid_impedance_slave",
    "grid_impedance",
    "grid_frequency_slave",
    "grid_frequency",
    "eeprom",
    "internal_processor_link",
};

std::vector<Code> within(std::vector<Code> codes, CodeRuns runs) {
    std::erase_if(codes, [&](const Code& code) {
        return std::ranges::none_of(runs, [&](auto run) { return code.code >= run.first && code.code <= run.second; });
    });
    return codes;
}

} // namespace

std::vector<Code> usual_codes(CodeRuns runs) {
    std::vector<Code> all{inverter_codes.begin(), inverter_codes.end()};
    for (int phase = 0; phase < 3; ++phase) {
        for (const Code& code : phase_codes) {
            all.push_back({static_cast<std::uint8_t>(code.code + 0x40 * phase), code.point.after(phase), code.decimals,
                           code.word});
        }
    }
    return within(std::move(all), runs);
}

std::vector<Code> usual_setting_codes(CodeRuns runs) {
    return within({setting_table.begin(), setting_table.end()}, runs);
}
std::span<const Mode> usual_modes() { return mode_table; }
const FaultNames& usual_fault_names() { return fault_table; }

} // namespace protocols::registering

#include "protocols/drivers/jfy/codes.hpp"

namespace protocols::jfy {
namespace {

using enum Word;
using enum Whole::Rule;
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
    {0x0B, "ac_power", 0, power},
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
    {0x43, "ac_frequency_l1", 2, frequency},
    {0x44, "ac_power_l1", 0, power},
    {0x45, "grid_impedance_l1", 3},
    {0x47, "energy_total_l1", 1, high_half},
    {0x49, "operating_hours_l1", 0, high_half},
    {0x4B, "grid_connections_l1"},
    {0x4C, "mode_code_l1"},
    {0x78, "fault_voltage_l1", 1},
    {0x79, "fault_frequency_l1", 2, fault_frequency},
    {0x7A, "fault_impedance_l1", 3},
    {0x7B, "fault_temperature_l1", 1, with_sign},
    {0x7C, "fault_pv1_voltage", 1},
    {0x7D, "fault_residual_current_l1", 3},
    {0x7E, "fault_bits_l1", 0, high_half},
});

constexpr auto whole_table = std::to_array<Whole>({
    {"ac_power", "ac_power_l1", sum},
    {"energy_total", "energy_total_l1", sum},
    {"ac_frequency", "ac_frequency_l1", first},
    {"operating_hours", "operating_hours_l1", first},
    {"grid_connections", "grid_connections_l1", first},
    {"mode_code", "mode_code_l1", first},
    {"fault_temperature", "fault_temperature_l1", first},
    {"fault_residual_current", "fault_residual_current_l1", first},
    {"fault_bits", "fault_bits_l1", first}, // the reader adds the bits of the others
});

constexpr auto setting_table = std::to_array<Code>({
    {0x40, "pv_start_voltage", 1},
    {0x41, "reconnect_time"},
    {0x42, "pv_stop_voltage_high", 1},
    {0x43, "pv_stop_voltage_low", 1},
    {0x44, "grid_voltage_min", 1},
    {0x45, "grid_voltage_max", 1},
    {0x46, "grid_frequency_min", 2, frequency},
    {0x47, "grid_frequency_max", 2, frequency},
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

} // namespace

const std::vector<Code>& live_codes() {
    static const auto codes = [] {
        std::vector<Code> all{inverter_codes.begin(), inverter_codes.end()};
        for (int phase = 0; phase < 3; ++phase) {
            for (const Code& code : phase_codes) {
                all.push_back({static_cast<std::uint8_t>(code.code + 0x40 * phase), code.point.after(phase),
                               code.decimals, code.word});
            }
        }
        return all;
    }();
    return codes;
}

std::span<const Code> setting_codes() { return setting_table; }
std::span<const Whole> wholes() { return whole_table; }
std::span<const Mode> modes() { return mode_table; }
const FaultNames& fault_names() { return fault_table; }

Bytes description_by_length(std::size_t words) {
    switch (words) {
    case 21: // JSI
        return {0x00, 0x0D, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x49,
                0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F};
    case 24: // SunTwins
        return {0x00, 0x01, 0x02, 0x04, 0x05, 0x0D, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47,
                0x48, 0x49, 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F};
    case 34: // SUNTREE
        return {0x00, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x39, 0x3A, 0x3B,
                0x3C, 0x3D, 0x3E, 0x3F, 0x41, 0x42, 0x43, 0x78, 0x79, 0x81, 0x82, 0xB8, 0xB9, 0xC1, 0xC2, 0xF8, 0xF9};
    default:
        return {};
    }
}

} // namespace protocols::jfy

#include "protocols/drivers/solax/points.hpp"

#include "protocols/contract/naming.hpp"
#include "protocols/drivers/solax/solax.hpp"
#include "protocols/families/registering/identity_reply.hpp"

#include <algorithm>

namespace protocols::solax {
namespace {

using enum Word;
using mapping::State;

constexpr auto live_fields = std::to_array<Field>({
    {"temperature", 0, s16, 0},         {"energy_today", 2, u16, 1},
    {"pv1_voltage", 4, u16, 1},         {"pv2_voltage", 6, u16, 1},
    {"pv1_current", 8, u16, 1},         {"pv2_current", 10, u16, 1},
    {"ac_current_l1", 12, u16, 1},      {"ac_voltage_l1", 14, u16, 1},
    {"ac_frequency", 16, u16, 2},       {"ac_power", 18, u16, 0},
    {"energy_total", 22, u32, 1},       {"operating_hours", 26, u32, 0},
    {"mode_code", 30, u16, 0},          {"fault_voltage_l1", 32, u16, 1},
    {"fault_frequency_l1", 34, u16, 2}, {"fault_dc_injection", 36, u16, 3},
    {"fault_temperature", 38, s16, 0},  {"fault_pv1_voltage", 40, u16, 1},
    {"fault_pv2_voltage", 42, u16, 1},  {"fault_residual_current", 44, u16, 3},
    {"ct_power", 50, s16, 0},
});
constexpr std::size_t error_word_offset = 46;
constexpr std::size_t shortest_live = 50;
constexpr std::size_t versions_offset = 52;

constexpr auto setting_fields = std::to_array<Field>({
    {"pv_start_voltage", 0, u16, 1},
    {"reconnect_time", 2, u16, 0},
    {"grid_voltage_min", 4, u16, 1},
    {"grid_voltage_max", 6, u16, 1},
    {"grid_frequency_min", 8, u16, 2},
    {"grid_frequency_max", 10, u16, 2},
    {"dc_injection_max", 12, u16, 3},
    {"grid_voltage_10min_max", 14, u16, 1},
    {"grid_voltage_min_slow", 16, u16, 1},
    {"grid_voltage_max_slow", 18, u16, 1},
    {"grid_frequency_min_slow", 20, u16, 2},
    {"grid_frequency_max_slow", 22, u16, 2},
    {"grid_code_number", 24, u16, 0},
    {"power_factor_mode", 26, u8, 0},
    {"power_factor", 27, u8, 2},
    {"power_factor_upper", 28, u8, 2},
    {"power_factor_lower", 29, u8, 2},
    {"power_factor_power_low", 30, u8, 0},
    {"power_factor_power_high", 31, u8, 0},
    {"reactive_power_setpoint", 32, s16, 0},
    {"frequency_droop_start", 34, u16, 2},
    {"frequency_droop_rate", 36, u16, 0},
    {"qu_voltage_upper", 38, u16, 0},
    {"qu_voltage_lower", 40, u16, 0},
    {"power_limit", 42, u16, 0},
    {"power_ramp_rate", 44, u16, 2},
    {"response_voltage_v2", 46, u16, 1},
    {"response_voltage_v3", 48, u16, 1},
    {"response_voltage_v4", 50, u16, 1},
    {"qu_range_v1", 52, s16, 0},
    {"qu_range_v4", 54, s16, 0},
    {"voltage_power_limit", 56, u16, 0},
    {"power_manager", 58, u16, 0},
    {"global_mppt_search", 60, u16, 0},
    {"frequency_protection_restrictive", 62, u16, 0},
    {"qu_delay", 64, u16, 0},
    {"frequency_droop_delay", 66, u16, 3},
    {"checking_time", 68, u16, 0},
});
constexpr std::size_t shortest_settings = 68;

constexpr auto identity_fields = std::to_array<registering::TextField>({
    {"rated_power", 1, 6},
    {"firmware", 7, 5},
    {"model", 12, 14},
    {"manufacturer", 26, 14},
    {"serial", 40, 14},
    {"rated_bus_voltage", 54, 4, 1},
});

constexpr auto modes = std::to_array<Mode>({
    {0, 0, "wait", State::standby},
    {1, 1, "check", State::starting},
    {2, 2, "normal", State::producing},
    {3, 3, "fault", State::fault},
    {4, 4, "permanent_fault", State::fault},
    {5, 5, "update", State::standby},
    {6, 6, "self_test", State::starting},
});

constexpr FaultNames fault_names{
    "trip_zone",
    "grid_lost",
    "grid_voltage",
    "grid_frequency",
    "grid_sync_lost",
    "bus_voltage",
    "boost_over_current",
    "inverter_over_current",
    "dc_injection",
    "residual_current",
    "pv_over_voltage",
    "grid_voltage_10min",
    "isolation",
    "over_temperature",
    "",
    "earth",
    "internal_spi_link",
    "internal_sci_link",
    "",
    "input_configuration",
    "eeprom",
    "relay",
    "sensor_mismatch",
    "sensor_residual_current",
    "",
    "",
    "",
    "",
    "",
    "sensor_dc_injection",
    "internal_device",
    "",
};

constexpr auto grid_code_names = std::to_array<std::string_view>({
    "VDE0126",
    "VDE4105",
    "AS4777_A",
    "G98",
    "C10_11",
    "TOR",
    "EN50438_NL",
    "Denmark2019_W",
    "CEB",
    "Cyprus2019",
    "NRS097_2_1",
    "VDE0126_Greece",
    "UTE_C15_712_Fr",
    "IEC61727",
    "G99",
    "CQC",
    "VDE0126_Greece_is",
    "C15_712_Fr_island_50",
    "C15_712_Fr_island_60",
    "Guyana",
    "MEA_Thailand",
    "PEA_Thailand",
    "NewZealand",
    "Ireland",
    "CE10_21",
    "RD1699",
    "EN50438_Sweden",
    "EN50549_PL",
    "Czech_PPDS",
    "EN50438_Norway",
    "EN50438_Portug",
    "CQC_WideRange",
    "BRAZIL",
    "EN50438_CEZ",
    "IEC_Chile",
    "Sri_Lanka",
    "BRAZIL_240",
    "EN50549-SK",
    "EN50549_EU",
    "G98/NI",
    "Denmark2019_E",
    "RD1699_island",
    "EN50549_Romania",
    "Philippines60Hz",
    "Mexico",
    "AS4777_B",
    "AS4777_C",
    "Chile_MTU",
    "Chile_MTR",
    "ACEA",
    "Czech_2021_2",
});

Value decode(const Field& field, ByteView data) {
    if (field.offset + field.size() > data.size()) {
        return {};
    }
    const std::uint32_t raw = big_endian(data.subspan(field.offset, field.size()));
    // A unit that has just woken sends 0 for its lifetime counters.
    if (raw == 0 && field.point.kind() == mapping::Kind::lifetime) {
        return {};
    }
    if ((field.word == u16 && raw == 0xFFFF) || raw == 0xFFFF'FFFF ||
        (field.word == s16 && (raw == 0x7FFF || raw == 0x8000))) {
        return {};
    }
    return Decimal{field.word == s16 ? static_cast<std::int16_t>(raw) : std::int64_t{raw}, field.decimals};
}

Readings decode(std::span<const Field> fields, ByteView data) {
    Readings readings;
    for (const Field& field : fields) {
        readings.push_back({field.point, decode(field, data)});
    }
    return readings;
}

Readings live_readings(ByteView data) {
    Readings readings = decode(live_fields, data);
    add_mode(readings, number_in(readings, "mode_code"), modes);
    const std::uint32_t errors = little_endian(data.subspan(error_word_offset, 4));
    readings.push_back({"fault_bits", Decimal{errors}});
    readings.push_back({"faults", fault_list(errors, fault_names)});
    if (data.size() >= versions_offset + 4) {
        for (const Field& field :
             {Field{"arm_firmware", versions_offset, u16, 0}, Field{"dsp_firmware", versions_offset + 2, u16, 0}}) {
            const auto hundredths = number_in(decode(field, data));
            readings.push_back({field.point, hundredths ? Value{version_text(hundredths->to_integer())} : Value{}});
        }
    }
    return readings;
}

Readings settings_readings(ByteView data) {
    Readings readings = decode(setting_fields, data);
    Value name;
    if (const auto number = number_in(readings, "grid_code_number")) {
        const auto code = static_cast<std::size_t>(number->to_integer());
        name = code < grid_code_names.size() ? std::string{grid_code_names[code]} : "code_" + std::to_string(code);
    }
    readings.push_back({"grid_code", name});
    return readings;
}

class Reader : public registering::UnitReader {
public:
    std::optional<Readings> read(std::uint8_t function, ByteView data) override {
        if (function == read_live && data.size() >= shortest_live) {
            return live_readings(data);
        }
        if (function == read_settings && data.size() >= shortest_settings) {
            return settings_readings(data);
        }
        return function == read_identity ? registering::identity_readings(identity_fields, data) : std::nullopt;
    }

    [[nodiscard]] std::vector<Point> points() const override {
        std::vector<Point> points{"mode",         "state",        "fault_bits", "faults",
                                  "arm_firmware", "dsp_firmware", "grid_code",  "phases"};
        std::ranges::transform(live_fields, std::back_inserter(points), &Field::point);
        std::ranges::transform(setting_fields, std::back_inserter(points), &Field::point);
        std::ranges::transform(identity_fields, std::back_inserter(points), &registering::TextField::point);
        return points;
    }
};

} // namespace

std::size_t Field::size() const {
    constexpr std::array<std::size_t, 4> sizes{1, 2, 2, 4};
    return sizes.at(static_cast<std::size_t>(word));
}

std::span<const Field> settings_fields() { return setting_fields; }
std::span<const std::string_view> grid_codes() { return grid_code_names; }
std::unique_ptr<registering::UnitReader> make_reader() { return std::make_unique<Reader>(); }

} // namespace protocols::solax

#include "protocols/drivers/solax/commands.hpp"

#include "protocols/drivers/solax/limits.hpp"
#include "protocols/drivers/solax/points.hpp"
#include "protocols/drivers/solax/solax.hpp"

#include <algorithm>

namespace protocols::solax {
namespace {

constexpr std::string_view our_range = "the document gives no range; this one is ours";
constexpr std::string_view raw_number = "the document gives neither meaning nor range; sent as given";
constexpr std::string_view inferred_unit = "the document gives no range or unit; inferred from a captured reply";
constexpr std::string_view two_or_four =
    "no range in the document, which lists 4 bytes here and 2 elsewhere; 2 are sent";
constexpr std::string_view volts_or_flag =
    "no range in the document, which calls it 0.1 V here and unitless elsewhere; sent as given";

constexpr std::array<std::string_view, 2> off_on{"off", "on"};
constexpr std::array<std::string_view, 3> export_controls{"disable", "meter", "ct"};
constexpr std::array<std::string_view, 8> languages{"english",    "german",  "polish",  "french",
                                                    "portuguese", "spanish", "chinese", "italian"};

Argument number(std::string_view unit, int decimals, int lowest, int highest, std::size_t size = 2) {
    return {Argument::Type::number, unit, decimals, Decimal{lowest}, Decimal{highest}, {}, size};
}
Argument choice(std::span<const std::string_view> choices) {
    return {.type = Argument::Type::choice, .choices = choices, .size = 2};
}

CommandSpec write(std::uint8_t function, std::string_view name, const Argument& argument, std::string_view note = "") {
    return {name, Access::installer, control_write, function, argument, note};
}
CommandSpec action(std::uint8_t function, std::string_view name, const Argument& argument, std::string_view note = "") {
    return {name, Access::installer, control_execute, function, argument, note};
}

} // namespace

std::vector<CommandSpec> commands() {
    const Argument grid_volts = number("V", 1, 20, 320);
    const Argument hertz = number("Hz", 2, 40, 70);
    const Argument word = number("", 0, 0, 0xFFFF);
    const Argument factor = number("", 2, 0, 1, 1);
    const Argument name{.type = Argument::Type::text, .size = 14};
    return {
        {"power_limit", Access::owner, control_write, 0x12, number("%", 0, 0, 100),
         "of the rated power; assumed to go to EEPROM"},
        write(0x00, "pv_start_voltage", number("V", 1, 0, 600), our_range),
        write(0x01, "reconnect_time", number("s", 0, 0, 3600), our_range),
        write(0x04, "grid_voltage_min", grid_volts, our_range),
        write(0x05, "grid_voltage_max", grid_volts, our_range),
        write(0x06, "grid_frequency_min", hertz, our_range),
        write(0x07, "grid_frequency_max", hertz, our_range),
        write(0x08, "grid_voltage_10min_max", grid_volts, our_range),
        write(0x09, "dc_injection_max", number("A", 3, 0, 5), our_range),
        write(0x0A, "grid_voltage_min_slow", grid_volts, our_range),
        write(0x0B, "grid_voltage_max_slow", grid_volts, our_range),
        write(0x0C, "grid_frequency_min_slow", hertz, two_or_four),
        write(0x0D, "grid_frequency_max_slow", hertz, two_or_four),
        write(0x0E, "pv_connection_mode", word, raw_number),
        write(0x0F, "power_factor_mode", number("", 0, 0, 0xFF, 1), raw_number),
        write(0x0F, "power_factor", factor, inferred_unit),
        write(0x10, "power_factor_upper", factor, inferred_unit),
        write(0x10, "power_factor_lower", factor, inferred_unit),
        write(0x11, "power_factor_power_low", number("%", 0, 0, 100, 1), inferred_unit),
        write(0x11, "power_factor_power_high", number("%", 0, 0, 100, 1), inferred_unit),
        write(0x13, "frequency_droop_start", hertz, our_range),
        write(0x14, "frequency_droop_rate", number("", 0, 2, 12)),
        write(0x15, "qu_voltage_upper", number("%", 0, 0, 150), our_range),
        write(0x16, "qu_voltage_lower", number("%", 0, 0, 150), our_range),
        write(0x17, "reactive_power_setpoint", number("var", 0, -6000, 6000),
              "the document gives no range or sign; sent as two's complement"),
        write(0x18, "power_ramp_rate", number("%", 2, 0, 100), our_range),
        write(0x19, "response_voltage_v2", grid_volts, our_range),
        write(0x1A, "response_voltage_v3", grid_volts, our_range),
        write(0x1B, "response_voltage_v4", grid_volts, our_range),
        write(0x1C, "qu_range_v1", number("%", 0, 0, 100), our_range),
        write(0x1D, "qu_range_v4", number("%", 0, 0, 100), our_range),
        write(0x1E, "voltage_power_limit", word, volts_or_flag),
        write(0x1F, "power_manager", word, volts_or_flag),
        write(0x20, "global_mppt_search", word, raw_number),
        write(0x21, "frequency_protection_restrictive", word, raw_number),
        write(0x22, "qu_delay", number("s", 0, 0, 3600), our_range),
        write(0x23, "frequency_droop_delay", number("s", 3, 0, 60), our_range),
        write(0x24, "earth_detect", word, raw_number),
        write(0x25, "safety_mode", word, raw_number),
        write(0x26, "export_control", choice(export_controls),
              "with \"meter\" the inverter stops answering on this bus"),
        write(0x27, "machine_version", word, raw_number),
        write(0x28, "ct_calibration", word, raw_number),
        write(0x29, "external_command", choice(off_on)),
        write(0x30, "lease_mode", choice(off_on)),
        write(0x31, "checking_time", number("s", 0, 0, 3600), our_range),
        action(0x00, "clear_history", {}, "cannot be undone"),
        action(0x01, "calibrate_pv_current", number("A", 1, 0, 50, 4),
               "no range in the document, nor a layout for its 4 bytes; sent as one number"),
        action(0x02, "calibrate_grid_voltage", grid_volts, our_range),
        action(0x03, "calibrate_grid_current", number("A", 1, 0, 50), our_range),
        action(0x07, "grid_code", choice(grid_codes()), "by name or number; may reset the protection limits"),
        action(0x0C, "calibrate_pv_voltage", number("V", 1, 0, 600), our_range),
        action(0x0D, "calibrate_power", number("W", 1, 0, 6553), our_range),
        action(0x0F, "serial", name, "pvgate then sees a new inverter"),
        action(0x10, "model", name),
        action(0x11, "manufacturer", name),
        action(0x14, "reserved", {.type = Argument::Type::bytes, .size = 6}, raw_number),
        action(0x15, "restore_defaults", word, "resets the EEPROM; the document does not say what its 2 bytes mean"),
        action(0x16, "language", choice(languages)),
        action(0x17, "ageing_mode", choice(off_on), "a factory test mode"),
    };
}

std::expected<Bytes, std::string> payload(const Command& command, const Readings& settings) {
    if (auto objection = contradiction(command, settings)) {
        return std::unexpected(std::move(*objection));
    }
    if (command.data.size() != 1) {
        return command.data;
    }
    const auto fields = settings_fields();
    const auto field = std::ranges::find(fields, command.spec->readback(), &Field::point);
    const bool high = field->offset % 2 == 0;
    const Field& partner = high ? *std::next(field) : *std::prev(field);
    const auto other = number_in(settings, partner.point);
    if (!other) {
        return std::unexpected(std::string{partner.point.name()} + " is written along with it, and could not be read");
    }
    const auto kept = static_cast<std::uint8_t>(other->in_steps_of(Decimal{1, partner.decimals}));
    return high ? Bytes{command.data[0], kept} : Bytes{kept, command.data[0]};
}

} // namespace protocols::solax

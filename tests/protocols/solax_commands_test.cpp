// SolaX writes and actions: the bytes that the document calls for.
#include "tests/protocols/running_solax.hpp"

#include <algorithm>
#include <set>

namespace tests {
namespace {

/// Name, value, and the control code, function code, length and data that sections 7 and 8 call for.
std::vector<std::array<std::string, 3>> documented_commands() {
    return {
        {"pv_start_voltage", "70.5", "12 00 02 02C1"},
        {"reconnect_time", "300", "12 01 02 012C"},
        {"grid_voltage_min", "184", "12 04 02 0730"},
        {"grid_voltage_max", "264.5 V", "12 05 02 0A55"},
        {"grid_frequency_min", "47.55", "12 06 02 1293"},
        {"grid_frequency_max", "52", "12 07 02 1450"},
        {"grid_voltage_10min_max", "255", "12 08 02 09F6"},
        {"dc_injection_max", "0.25", "12 09 02 00FA"},
        {"grid_voltage_min_slow", "195.5", "12 0A 02 07A3"},
        {"grid_voltage_max_slow", "262", "12 0B 02 0A3C"},
        {"grid_frequency_min_slow", "48", "12 0C 02 12C0"},
        {"grid_frequency_max_slow", "51", "12 0D 02 13EC"},
        {"pv_connection_mode", "1", "12 0E 02 0001"},
        // These share their frames in pairs. The other half is the factory's setting, then the one just made.
        {"power_factor_mode", "2", "12 0F 02 0264"},
        {"power_factor", "0.95", "12 0F 02 025F"},
        {"power_factor_upper", "0.99", "12 10 02 635F"},
        {"power_factor_lower", "0.9", "12 10 02 635A"},
        {"power_factor_power_low", "40", "12 11 02 2864"},
        {"power_factor_power_high", "90", "12 11 02 285A"},
        {"power_limit", "70%", "12 12 02 0046"},
        {"frequency_droop_start", "50.25", "12 13 02 13A1"},
        {"frequency_droop_rate", "12", "12 14 02 000C"},
        {"qu_voltage_upper", "105", "12 15 02 0069"},
        {"qu_voltage_lower", "95", "12 16 02 005F"},
        {"reactive_power_setpoint", "-300", "12 17 02 FED4"},
        {"power_ramp_rate", "16.67", "12 18 02 0683"},
        {"response_voltage_v2", "221", "12 19 02 08A2"},
        {"response_voltage_v3", "240", "12 1A 02 0960"},
        {"response_voltage_v4", "258", "12 1B 02 0A14"},
        {"qu_range_v1", "30", "12 1C 02 001E"},
        {"qu_range_v4", "60", "12 1D 02 003C"},
        {"voltage_power_limit", "1", "12 1E 02 0001"},
        {"power_manager", "1", "12 1F 02 0001"},
        {"global_mppt_search", "1", "12 20 02 0001"},
        {"frequency_protection_restrictive", "1", "12 21 02 0001"},
        {"qu_delay", "10", "12 22 02 000A"},
        {"frequency_droop_delay", "1.5", "12 23 02 05DC"},
        {"earth_detect", "1", "12 24 02 0001"},
        {"safety_mode", "2", "12 25 02 0002"},
        {"export_control", "disable", "12 26 02 0000"},
        {"export_control", "meter", "12 26 02 0001"},
        {"export_control", "CT", "12 26 02 0002"},
        {"machine_version", "3", "12 27 02 0003"},
        {"ct_calibration", "1000", "12 28 02 03E8"},
        {"external_command", "on", "12 29 02 0001"},
        {"lease_mode", "off", "12 30 02 0000"},
        {"checking_time", "90", "12 31 02 005A"},
        {"clear_history", "", "13 00 00"},
        {"calibrate_pv_current", "8.2", "13 01 04 00000052"},
        {"calibrate_grid_voltage", "230.1", "13 02 02 08FD"},
        {"calibrate_grid_current", "10", "13 03 02 0064"},
        {"grid_code", "g99", "13 07 02 000E"},
        {"grid_code", "50", "13 07 02 0032"},
        {"calibrate_pv_voltage", "360", "13 0C 02 0E10"},
        {"calibrate_power", "1500", "13 0D 02 3A98"},
        {"model", "X1-3.6", "13 10 0E 58312D332E36 2020202020202020"},
        {"manufacturer", "Solax", "13 11 0E 536F6C6178 202020202020202020"},
        {"reserved", "01 02 03 04 05 06", "13 14 06 010203040506"},
        {"restore_defaults", "1", "13 15 02 0001"},
        {"language", "english", "13 16 02 0000"},
        {"language", "german", "13 16 02 0001"},
        {"language", "polish", "13 16 02 0002"},
        {"language", "french", "13 16 02 0003"},
        {"language", "portuguese", "13 16 02 0004"},
        {"language", "spanish", "13 16 02 0005"},
        {"language", "chinese", "13 16 02 0006"},
        {"language", "italian", "13 16 02 0007"},
        {"ageing_mode", "on", "13 17 02 0001"},
        {"serial", "XB123456789012", "13 0F 0E 5842 313233343536373839303132"},
    };
}

TEST_CASE("every SolaX write and action sends the document's frame, once") {
    Running rig;
    std::set<std::string> tried;
    for (const auto& [name, value, content] : documented_commands()) {
        INFO(name);
        rig.requests.clear();
        const CommandResult result = rig.carry_out(rig.command(name, value));
        const Bytes expected = solax_frame("01 00 00 0A" + content);
        CHECK(result.outcome.result == Result::applied);
        CHECK(to_hex(result.frame) == to_hex(expected));
        CHECK(std::ranges::count(rig.requests, expected, &Rig::Request::bytes) == 1);
        CHECK(rig.writes() == 1);
        tried.insert(name);
    }
    for (const CommandSpec& spec : protocol_named("solax").commands) {
        INFO(spec.name);
        if (spec.control != 0x10) {
            CHECK(tried.contains(std::string{spec.name}));
            CHECK((spec.access == Access::installer) == (spec.name != "power_limit"));
        }
    }
}

TEST_CASE("every SolaX write and action is explained with its setting and value") {
    const std::map<std::string, std::string> shown_otherwise{
        {"264.5 V", "264.5"}, {"70%", "70"}, {"CT", "ct"}, {"g99", "G99"}, {"50", "Czech_2021_2"}};
    for (const auto& [name, value, content] : documented_commands()) {
        INFO(name);
        const Explanation explanation = explain("solax", {solax_frame("01 00 00 0A" + content)});
        CHECK(explanation.summary.contains(name));
        CHECK(explanation.readings.empty());
        if (!value.empty()) {
            const std::string wanted = shown_otherwise.contains(value) ? shown_otherwise.at(value) : value;
            CHECK((field_of(explanation, name) + " ").starts_with(wanted + " "));
        }
    }
    const auto written = [](const std::string& content, std::string_view name) {
        return field_of(explain("solax", {solax_frame("01 00 00 0A" + content)}), name);
    };
    CHECK(written("12 05 02 0A28", "grid_voltage_max") == "260 V");
    CHECK(written("12 11 02 285A", "power_factor_power_low") == "40 %");
    CHECK(written("12 11 02 285A", "power_factor_power_high") == "90 %");
    CHECK(written("12 26 02 0007", "export_control") == "7 (undocumented)");
    CHECK(written("12 0C 04 000012C0", "value") == "unknown: 4 bytes, where 2 are expected");
}

} // namespace
} // namespace tests

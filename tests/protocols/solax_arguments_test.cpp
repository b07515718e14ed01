// The values that a SolaX command takes, and those that it refuses.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/running_solax.hpp"

#include <algorithm>

namespace tests {
namespace {

TEST_CASE("a number whose mark may set off thousands is refused, and a decimal comma is taken") {
    const auto made = [](std::string_view name, std::string_view value) {
        const auto command =
            make_command(*std::ranges::find(protocol_named("solax").commands, name, &CommandSpec::name), value);
        return command ? mapping::text_of(command->value) : command.error();
    };
    CHECK(made("reconnect_time", "1,000").starts_with(R"("1,000" is ambiguous: it can mean 1 or 1000;)"));
    const std::vector<std::array<std::string_view, 2>> ambiguous{
        {"reconnect_time", "1.000"},  {"reconnect_time", "2,000 s"},  {"reconnect_time", "5.000"},
        {"calibrate_power", "1,500"}, {"calibrate_power", "+1.500W"}, {"reactive_power_setpoint", "-3,000"},
        {"ct_calibration", "10.000"}, {"power_limit", "1,000"},       {"pv_start_voltage", "1,500"}};
    for (const auto& [name, value] : ambiguous) {
        INFO(name << " " << value);
        CHECK(made(name, value).contains("is ambiguous"));
    }
    const std::vector<std::array<std::string_view, 3>> plain{
        {"reconnect_time", "1000", "1000"},       {"reconnect_time", "1000,000", "1000"},
        {"reconnect_time", "60,0", "60"},         {"grid_voltage_max", "264,5", "264.5"},
        {"grid_frequency_min", "47,55", "47.55"}, {"calibrate_power", "0,500", "0.5"},
        {"dc_injection_max", "1,000", "1"},       {"frequency_droop_delay", "1,250", "1.25"},
        {"power_limit", "50.000", "50"},          {"power_factor", "1.000", "1"}};
    for (const auto& [name, value, number] : plain) {
        CHECK(made(name, value) == number);
    }
}

TEST_CASE("a SolaX setting that contradicts another is refused, on a dry run too, and the other is named") {
    // Name, value, and what it runs into among the settings of the captured Mini.
    const std::vector<std::array<std::string_view, 3>> contradictions{
        {"grid_voltage_min", "300", "below grid_voltage_max (287.5 V)"},
        {"grid_voltage_min", "287.5", "below grid_voltage_max (287.5 V)"},
        {"grid_voltage_min", "290", "below grid_voltage_max_slow (287.5 V)"},
        {"grid_voltage_min", "260", "below grid_voltage_10min_max (253 V)"},
        {"grid_voltage_max", "100", "above grid_voltage_min (103.5 V)"},
        {"grid_voltage_max", "150", "above grid_voltage_min_slow (184 V)"},
        {"grid_voltage_min_slow", "300", "below grid_voltage_max_slow (287.5 V)"},
        {"grid_voltage_max_slow", "184", "above grid_voltage_min_slow (184 V)"},
        {"grid_voltage_10min_max", "180", "above grid_voltage_min_slow (184 V)"},
        {"grid_frequency_min", "52", "below grid_frequency_max (51.5 Hz)"},
        {"grid_frequency_min", "51.5", "below grid_frequency_max_slow (51.5 Hz)"},
        {"grid_frequency_max", "47", "above grid_frequency_min (47.5 Hz)"},
        {"grid_frequency_max", "47.5", "above grid_frequency_min_slow (47.5 Hz)"},
        {"grid_frequency_min_slow", "52", "below grid_frequency_max_slow (51.5 Hz)"},
        {"grid_frequency_max_slow", "47", "above grid_frequency_min_slow (47.5 Hz)"},
        {"power_factor_upper", "0.9", "at or above power_factor_lower (0.95)"},
        {"power_factor_power_high", "49", "at or above power_factor_power_low (50 %)"},
        {"qu_voltage_lower", "104", "at or below qu_voltage_upper (103 %)"},
        {"qu_voltage_upper", "96", "at or above qu_voltage_lower (97 %)"},
        {"response_voltage_v2", "251", "at or below response_voltage_v3 (250 V)"},
        {"response_voltage_v3", "219", "at or above response_voltage_v2 (220 V)"},
        {"response_voltage_v3", "266", "at or below response_voltage_v4 (265 V)"},
        {"response_voltage_v4", "249", "at or above response_voltage_v3 (250 V)"},
    };
    Running rig;
    for (const auto& [name, value, other] : contradictions) {
        for (const bool dry_run : {false, true}) {
            Command command = rig.command(name, value);
            command.dry_run = dry_run;
            const CommandResult result = rig.carry_out(command);
            INFO(name << " " << value << ": " << result.outcome.detail);
            CHECK(result.outcome.result == Result::refused);
            CHECK(result.outcome.detail.contains(other));
            CHECK(result.frame.empty());
        }
    }
    CHECK(rig.writes() == 0);

    // The points of a curve may meet, and a limit counts as it is now.
    CHECK(rig.set("power_factor_upper", "0.95") == Result::applied);
    CHECK(rig.set("power_factor_lower", "0.96") == Result::refused);
    CHECK(rig.set("power_factor_power_high", "80") == Result::applied);
    CHECK(rig.set("power_factor_power_low", "81") == Result::refused);
    CHECK(rig.set("response_voltage_v4", "270") == Result::applied);
    CHECK(rig.set("response_voltage_v3", "266") == Result::applied);
}

TEST_CASE("a SolaX limit that is not in use stands in no setting's way") {
    const Bytes captured = hex(captures::solax_settings);
    Bytes settings{captured.begin() + 2, captured.end() - 2};
    settings.at(7 + 14) = settings.at(7 + 15) = GENERATE(as<std::uint8_t>{}, 0x00, 0xFF); // grid_voltage_10min_max
    Running rig;
    rig.faults[0].intercept = [&](const Frame& request) {
        return request.control == 0x11 && request.function == 0x04 ? std::optional{solax_frame(to_hex(settings))}
                                                                   : std::nullopt;
    };
    Command command = rig.command("grid_voltage_min", "260");
    command.dry_run = true;
    CHECK(rig.carry_out(command).frame == solax_frame("01 00 00 0A 12 04 02 0A28"));
}

TEST_CASE("a value out of range or malformed makes no command, and the error says what would do") {
    const std::vector<std::array<std::string_view, 3>> wrong{
        {"power_limit", "101", "0 to 100 %"},
        {"power_limit", "-1", "0 to 100 %"},
        {"power_limit", "", "0 to 100 %"},
        {"power_limit", "%", "0 to 100 %"},
        {"power_limit", "half", "0 to 100 %"},
        {"power_limit", "1e1", "0 to 100 %"},
        {"power_limit", "50 W", "0 to 100 %"},
        {"power_limit", "65586", "0 to 100 %"},
        {"power_limit", "50.5", "steps of 1"},
        {"grid_voltage_max", "264.55", "steps of 0.1"},
        {"frequency_droop_rate", "1", "2 to 12"},
        {"frequency_droop_rate", "13", "2 to 12"},
        {"lease_mode", "2", "off, on"},
        {"grid_code", "51", "VDE0126"},
        {"language", "latin", "english"},
        {"serial", "123456789012345", "1 to 14"},
        {"model", "Größe", "ASCII"},
        {"reserved", "01 02", "6 bytes"},
        {"clear_history", "1", "no value"},
    };
    const auto& specs = protocol_named("solax").commands;
    for (const auto& [name, value, hint] : wrong) {
        INFO(name << " " << value);
        const auto made = make_command(*std::ranges::find(specs, name, &CommandSpec::name), value);
        REQUIRE_FALSE(made.has_value());
        CHECK(made.error().contains(hint));
    }
}

TEST_CASE("the ends of every range fit the wire, and a range that is not the document's says so") {
    for (const CommandSpec& spec : protocol_named("solax").commands) {
        if (spec.argument.type != Argument::Type::number) {
            continue;
        }
        INFO(spec.name);
        const Decimal step{1, spec.argument.decimals};
        const auto highest = make_command(spec, spec.argument.highest.str());
        REQUIRE(highest.has_value());
        CHECK(big_endian(highest->data) == spec.argument.highest.in_steps_of(step));
        CHECK(make_command(spec, spec.argument.lowest.str()).has_value());
        CHECK_FALSE(make_command(spec, (spec.argument.highest + step).str()).has_value());
        CHECK_FALSE(make_command(spec, (spec.argument.lowest - step).str()).has_value());
        CHECK(spec.note.contains("document") == (spec.name != "power_limit" && spec.name != "frequency_droop_rate"));
    }
}

} // namespace
} // namespace tests

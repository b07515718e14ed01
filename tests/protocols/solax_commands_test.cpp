// SolaX writes and actions: the bytes that the document calls for, and the care taken in sending them.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <set>

namespace tests {
namespace {

/// A bus with an X1 at address 0x0A that has been read once.
struct Running : Rig {
    explicit Running(const std::string& model = "x1-boost") : Rig("solax", {model}) { start(12s); }

    [[nodiscard]] int writes() const {
        return sent([](const Frame& frame) { return frame.control == 0x12 || frame.control == 0x13; });
    }
    Result set(std::string_view name, std::string_view value = "") {
        return carry_out(command(name, value)).outcome.result;
    }
    /// Has the inverter ignore writes and actions, and answer them with `reply`.
    void answer_writes(const Bytes& reply) {
        faults[0].intercept = [=](const Frame& request) {
            return request.control >= 0x12 ? std::optional{reply} : std::nullopt;
        };
    }
    void lose_acknowledgements() {
        tamper = [](const Request& request, VirtualLine::Bursts& bursts) {
            if (request.frame.control >= 0x12) {
                bursts.clear();
            }
        };
    }
};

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

TEST_CASE("a power limit is read back, and the simulated inverter obeys it") {
    Running rig;
    CHECK(number_in(rig.seen.one().values.at("ac_power")) > Decimal{2000});
    const CommandResult result = rig.carry_out(rig.command("power_limit", "25"));
    CHECK(result.outcome.result == Result::applied);
    CHECK(result.before == Value{Decimal{100}});
    CHECK(to_hex(result.frame) == "AA 55 01 00 00 0A 12 12 02 00 19 01 49");
    check_values(rig.seen.one().values, "power_limit=25");
    rig.run_for(6s);
    check_values(rig.seen.one().values, "ac_power=900");
}

TEST_CASE("an unchanged value and a dry run write nothing") {
    Running rig;
    CHECK(rig.set("power_limit", "100") == Result::unchanged);
    CHECK(rig.set("grid_code", "VDE4105") == Result::unchanged);
    Command command = rig.command("clear_history");
    command.dry_run = true;
    CHECK(to_hex(rig.carry_out(command).frame) == "AA 55 01 00 00 0A 13 00 00 01 1D");
    CHECK(rig.writes() == 0);
}

TEST_CASE("a NACK is reported, and not answered with another try") {
    Running rig;
    rig.answer_writes(solax_frame("00 0A 01 00 12 92 01 15"));
    CHECK(rig.set("power_limit", "50") == Result::nack);
    CHECK(rig.writes() == 1);
}

TEST_CASE("an ACK is not believed where the value reads back otherwise, or not at all") {
    Running rig{"x1-mini"};
    CHECK(rig.set("checking_time", "90") == Result::unconfirmed);
    rig.answer_writes(solax_frame("00 0A 01 00 12 92 01 06"));
    const auto outcome = rig.carry_out(rig.command("power_limit", "50")).outcome;
    CHECK(outcome.result == Result::unconfirmed);
    CHECK(outcome.detail.contains("100 %"));
}

TEST_CASE("nothing is sent again after a lost ACK; the read-back decides where there is one") {
    Running rig;
    rig.lose_acknowledgements();
    CHECK(rig.set("power_limit", "50") == Result::applied);
    CHECK(rig.set("clear_history") == Result::no_answer);
    rig.answer_writes({});
    CHECK(rig.set("power_limit", "60") == Result::no_answer);
    rig.run_for(1min);
    CHECK(rig.writes() == 3);
}

TEST_CASE("nothing is written while the present value cannot be read") {
    Running rig;
    rig.faults[0].intercept = [](const Frame& request) {
        return request.function == 0x04 ? std::optional{Bytes{}} : std::nullopt;
    };
    CHECK(rig.set("power_factor", "0.95") == Result::refused);
    CHECK(rig.writes() == 0);
}

TEST_CASE("a command for a sleeping inverter is refused, not saved up") {
    Running rig;
    rig.faults[0].deaf = true;
    rig.run_for(15s);
    CHECK(rig.set("power_limit", "50") == Result::refused);
    CHECK(rig.set("clear_history") == Result::refused);
    rig.faults[0].deaf = false;
    rig.seen.reset_paces();
    CHECK(rig.run_until_reporting(1, 30s));
    CHECK(rig.writes() == 0);
}

TEST_CASE("a command goes ahead of polling, but a flood of them cannot starve it") {
    Running rig;
    rig.settings.driver.interval = 0s;
    rig.start(12s);
    rig.requests.clear();
    rig.seen.reset_paces();
    int applied = 0;
    for (int percent = 0; percent < 100; ++percent) {
        rig.master().submit(rig.command("power_limit", std::to_string(percent)),
                            [&](const CommandResult& result) { applied += result.outcome.succeeded() ? 1 : 0; });
    }
    rig.run_for(1600ms);
    CHECK(rig.writes() == 1);
    rig.run_for(1min);
    CHECK(applied >= 15);
    CHECK(rig.seen.one().paces.at("ac_power").count >= 50);
    CHECK(rig.seen.one().paces.at("ac_power").longest_gap < 3s);
}

TEST_CASE("a listen-only bus refuses every command at once") {
    Rig rig{"solax", {"x1-boost"}};
    rig.settings.channel.listen_only = true;
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    rig.start();
    for (const auto* name : {"clear_history", "reregister"}) {
        CHECK(rig.carry_out(rig.command(name)).outcome == mapping::Outcome{Result::refused, "the bus is listen-only"});
    }
    CHECK(rig.line.now() == at(0s));
    rig.run_for(1h);
    CHECK(rig.requests.empty());
}

TEST_CASE("commands that are abandoned are answered once each, even the one under way") {
    Running rig;
    std::vector<Result> results;
    for (const auto* percent : {"10", "20"}) {
        rig.master().submit(rig.command("power_limit", percent),
                            [&](const CommandResult& result) { results.push_back(result.outcome.result); });
    }
    rig.run_for(600ms);
    rig.master().abandon_commands();
    rig.run_for(10s);
    CHECK(results == std::vector{Result::no_answer, Result::no_answer});
}

} // namespace
} // namespace tests

// JFY replies against the vendor's tables, and against captures (credited in captures.hpp).
#include "mapping/core/text.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>
#include <tuple>

namespace tests {
namespace {

using namespace captures;

Bytes reply(int function, std::string_view data) {
    return jfy_frame(fmt::format("02 01 31 {:02X} {:02X} {}", function, hex(data).size(), data));
}

/// A read description, and then live replies.
Values live(std::string_view codes, const std::vector<std::string>& replies) {
    std::vector<Bytes> frames{reply(0xBF, codes)};
    for (const std::string& words : replies) {
        frames.push_back(reply(0xBD, words));
    }
    return decode("jfy", frames);
}

/// A unit that gives the captured replies, but for those in `replies`, which are by the request's function code.
struct Suntree : Rig {
    Suntree() : Rig("jfy") {
        add_script().intercept = [this](const Frame& request) {
            if (requests.back().bytes == hex(jfy_query)) {
                return registered ? Bytes{} : hex(jfy_offer);
            }
            if (requests.back().bytes == hex(jfy_assign)) {
                registered = true;
                return hex(jfy_confirm);
            }
            return registered && request.control == 0x31 && request.destination == 2 ? replies[request.function]
                                                                                     : Bytes{};
        };
    }

    bool registered = false;
    std::map<int, Bytes> replies{{0x40, hex(jfy_description)},
                                 {0x41, hex(jfy_settings_description)},
                                 {0x42, hex(jfy_suntree)},
                                 {0x43, hex(jfy_identity)}};
};

constexpr std::string_view suntree_values =
    "temperature=44.6; pv1_voltage=291; pv1_current=2.1; pv2_voltage=275.8; pv2_current=1.1; ac_power=696; "
    "energy_today=2.94; energy_total=5169.2; ac_voltage_l1=248.4; ac_voltage_l2=246.6; ac_voltage_l3=244.8; "
    "ac_current_l1=1; ac_current_l2=1; ac_current_l3=1; ac_frequency=50; state=producing; faults=";
constexpr std::string_view suntree_identity =
    "phases=3; rated_power=10000; firmware=M1.01; model=SUNTREE 10000TL; serial=58100000000001; "
    "manufacturer=JFY; rated_pv_voltage=650";

TEST_CASE("captured JFY replies give their stated values, by description or else by length") {
    check_values(decode("jfy", {hex(jfy_description), hex(jfy_suntree)}), suntree_values);
    check_values(decode("jfy", {hex(jfy_suntree)}), suntree_values);
    check_values(decode("jfy", {hex(jfy_identity)}), suntree_identity);
    check_values(decode("jfy", {hex(jfy_jsi)}),
                 "temperature=47; energy_today=22.33; pv1_voltage=212.6; ac_current_l1=1.2; ac_voltage_l1=241.9; "
                 "ac_frequency=50.04; ac_power=200; grid_impedance_l1=null; energy_total=2431.3; operating_hours=1508");
    check_values(decode("jfy", {hex(jfy_suntwins)}), "ac_power=3643.1; pv1_voltage=257.3; energy_total=7000");
    // A guess by length does not outlast a reply of another length.
    check_values(decode("jfy", {hex(jfy_jsi), hex(jfy_suntwins)}), "pv1_voltage=257.3");
}

TEST_CASE("the captured JFY conversation and the document's examples are explained") {
    CHECK(explain("jfy", {hex(jfy_reregister)}).summary == "request: reregister");
    CHECK(explain("jfy", {hex(jfy_query)}).summary == "request: off-line query");
    CHECK(field_of(explain("jfy", {hex(jfy_offer)}), "offered serial") == "1513000000001");
    CHECK(field_of(explain("jfy", {hex(jfy_assign)}), "new address") == "0x02");
    CHECK(field_of(explain("jfy", {hex(jfy_confirm)}), "answer") == "ACK");
    CHECK(explain("jfy", {hex(jfy_description)}).summary == "reply: read description");
    CHECK(explain("jfy", {hex(jfy_settings_description)}).summary == "reply: read/write description");
    const std::vector<std::pair<std::string, std::string>> examples{
        {"00 01 30 BF 0A" + ascii("0123456789"), "reply: off-line query"},
        {"01 00 30 41 0B" + ascii("0123456789") + "11", "request: assign address"},
        {"11 01 30 BE 01 06", "reply: assign address"},
        {"01 11 30 42 00", "request: remove"},
        {"11 01 30 BD 01 06", "reply: remove"},
        {"11 01 30 BC 01 06", "reply: remove"},
        {"01 00 30 43 00", "request: reconnect"},
        {"01 11 31 40 00", "request: read description"},
        {"01 11 31 41 00", "request: read/write description"},
        {"01 11 31 42 00", "request: live data"},
        {"01 11 31 43 00", "request: identity"},
        {"01 11 31 44 00", "request: settings"},
    };
    for (const auto& [content, summary] : examples) {
        CHECK(explain("jfy", {jfy_frame(content)}).summary == summary);
    }
}

TEST_CASE("the driver holds the captured conversation with a SUNTREE, whose settings query is free to fail") {
    Suntree rig;
    rig.replies[0x44] = jfy_frame("02 01 31 BB 24" + to_hex(Bytes(34, 0x01)));
    rig.start(1min);
    CHECK(rig.sent(0x30, 0x44) == 0);
    check_values(rig.seen.one().values, suntree_values);
    check_values(rig.seen.one().values, suntree_identity);
    check_values(rig.seen.one().values, "pv_start_voltage=absent");
    CHECK(rig.master().progress().all_read);
    CHECK(rig.sent(0x31, 0x44) == 3);
    CHECK(rig.seen.one().paces.at("ac_power").longest_gap < 7s);
    CHECK_FALSE(rig.seen.one().identity.can_limit);
    CHECK(rig.sent([](const Frame& frame) { return frame.control > 0x31; }) == 0);
}

TEST_CASE("a JFY unit that gives no description is decoded by length") {
    Suntree rig;
    rig.replies.erase(0x40);
    rig.start(20s);
    check_values(rig.seen.one().values, suntree_values);
}

TEST_CASE("a live reply that does not fit its description is counted, and gives no value") {
    Suntree rig;
    rig.replies[0x42] = reply(0xBD, GENERATE(std::string{}, to_hex(Bytes(42, 0x01))));
    rig.start(20s);
    CHECK(rejected(rig.traffic, Rejection::malformed) >= 3);
    CHECK(rig.seen.reporting("temperature") == 0);
}

TEST_CASE("every JFY data code of the whole inverter is decoded") {
    const std::vector<std::array<std::string_view, 3>> codes{
        {"00 0D 0C", "FFD3 04D2 0001", "temperature=-4.5; energy_today=12.34; mode=normal"},
        {"01 02 03 0E 0F 10 14 15 16", "0BB9 0BBA 0BBB 0BBC 0BBD 0BBE 0BBF 0BC0 0BC1",
         "pv1_voltage=300.1; pv2_voltage=300.2; pv3_voltage=300.3; pv4_voltage=300.4; pv5_voltage=300.5; "
         "pv6_voltage=300.6; pv7_voltage=300.7; pv8_voltage=300.8; pv9_voltage=300.9"},
        {"04 05 06 11 12 13 17 18 19", "0033 0034 0035 0036 0037 0038 0039 003A 003B",
         "pv1_current=5.1; pv2_current=5.2; pv3_current=5.3; pv4_current=5.4; pv5_current=5.5; pv6_current=5.6; "
         "pv7_current=5.7; pv8_current=5.8; pv9_current=5.9"},
        {"08 07 09 0A", "FFFF 0001 0001 0002", "energy_total=13107.1; operating_hours=65538"},
        {"0B 41 42", "08FC 0064 08FC", "ac_power=2300"},
        {"39 3A 3B 3C 3D 3E 3F", "0353 1389 138A 138B 012D 0001 0002",
         "fault_temperature=85.1; fault_pv1_voltage=500.1; fault_pv2_voltage=500.2; fault_pv3_voltage=500.3; "
         "fault_residual_current=0.301; fault_bits=65538"},
        {"20 00 07", "1234 0100 0001", "temperature=25.6; energy_total=absent"},
    };
    for (const auto& [description, words, expected] : codes) {
        check_values(live(description, {std::string{words}}), expected);
    }
}

TEST_CASE("every JFY data code of a phase is decoded, for one phase and for three") {
    const auto codes_of = [](int phase) {
        Bytes codes = hex("40 41 42 43 44 45 46 47 48 49 4A 4B 4C 78 79 7A 7B 7C 7D 7E 7F");
        std::ranges::for_each(codes,
                              [&](std::uint8_t& code) { code = static_cast<std::uint8_t>(code + 0x40 * phase); });
        return to_hex(codes);
    };
    // Each word but the high halves and the mode ends in the phase's number.
    const auto words_of = [](int n) {
        return fmt::format("{:04X}{:04X}{:04X}{:04X}{:04X}{:04X}{:04X} 0001{:04X} 0000{:04X}{:04X} 0001 {:04X}{:04X}"
                           "{:04X}{:04X}{:04X}{:04X} 0000{:04X}",
                           3000 + n, 100 + n, 2300 + n, 5000 + n, 2320 + n, 400 + n, 80 + n, 4464 + n, 1500 + n, 70 + n,
                           2650 + n, 5200 + n, 1750 + n, 850 + n, 5000 + n, 300 + n, 1 << n);
    };
    check_values(live(codes_of(0), {words_of(1)}),
                 "ac_power=2321; ac_frequency=50.01; energy_total=7000.1; operating_hours=1501; grid_connections=71; "
                 "mode=normal; fault_temperature=85.1; fault_residual_current=0.301; fault_bits=2; ac_power_l1=absent");
    const Values values = live(codes_of(0) + codes_of(1) + codes_of(2), {words_of(1) + words_of(2) + words_of(3)});
    for (int n = 1; n <= 3; ++n) {
        check_values(
            values,
            fmt::format("pv{0}_voltage=300.{0}; ac_current_l{0}=10.{0}; ac_voltage_l{0}=230.{0}; "
                        "ac_frequency_l{0}=50.0{0}; ac_power_l{0}=232{0}; grid_impedance_l{0}=0.40{0}; "
                        "pv{0}_current=8.{0}; energy_total_l{0}=7000.{0}; operating_hours_l{0}=150{0}; "
                        "grid_connections_l{0}=7{0}; mode_code_l{0}=1; fault_voltage_l{0}=265.{0}; "
                        "fault_frequency_l{0}=52.0{0}; fault_impedance_l{0}=1.75{0}; fault_temperature_l{0}=85.{0}; "
                        "fault_pv{0}_voltage=500.{0}; fault_residual_current_l{0}=0.30{0}; fault_bits_l{0}={1}",
                        n, 1 << n));
    }
    check_values(values, "ac_power=6966; energy_total=21000.6; fault_bits=14");
}

TEST_CASE("JFY modes and error bits have their names") {
    int number = 0;
    for (const auto* expected : {"wait; state=standby", "normal; state=producing", "fault; state=fault",
                                 "permanent_fault; state=fault", "mode_4; state=unknown"}) {
        check_values(live("4C", {fmt::format("{:04X}", number++)}), fmt::format("mode={}", expected));
    }
    check_values(live("00", {"0100"}), "mode=null; state=unknown; faults=null");
    // From bit 31 down, as in table 5-5.
    std::uint32_t bit = 0x8000'0000;
    for (const auto name : mapping::split(
             "internal_processor_link eeprom grid_frequency grid_frequency_slave grid_impedance grid_impedance_slave "
             "relay memory_full ens_voltage_mismatch ens_frequency_mismatch ens_impedance_mismatch "
             "ens_measurement_mismatch dc_injection isolation grid_voltage fan_locked pv_over_voltage self_test "
             "over_temperature internal_firmware_mismatch bus_fault residual_current grid_lost grid_impedance_step "
             "internal_device bus_over_voltage bus_under_voltage ens_residual_current_mismatch "
             "ens_dc_injection_mismatch internal_reference_voltage sensor_dc_injection sensor_residual_current",
             ' ')) {
        check_values(live("7E 7F", {fmt::format("{:08X}", bit)}), fmt::format("faults={}", name));
        bit >>= 1;
    }
    CHECK(bit == 0);
}

TEST_CASE("a JFY's faults are those of the inverter and of every phase together") {
    check_values(live("3E 3F 7E 7F", {"0000 0000 0000 0200"}), "faults=grid_lost; fault_bits=512; fault_bits_l1=512");
    check_values(live("3E 3F 7E 7F FE FF", {"0000 2000 0000 0000 0000 0200"}), "faults=grid_lost,over_temperature");
    check_values(live("BE BF", {"0000 0200"}), "faults=grid_lost");
    check_values(live("3E 3F 7E 7F", {"0000 0000 0000 0000"}), "faults=");
    // A word that is not in use hides nothing.
    check_values(live("3E 3F 7E 7F", {"FFFF FFFF 0000 0200"}), "faults=grid_lost");
    check_values(live("7E 7F BE BF", {"0000 0200 FFFF FFFF"}), "faults=grid_lost");
    check_values(live("3E 3F 7E 7F", {"FFFF FFFF FFFF FFFF"}), "faults=null");
}

TEST_CASE("JFY settings follow the read/write description") {
    check_values(decode("jfy", {reply(0xBE, "4B 40 41 42 43 44 45 46 47 48 49 4A 50"),
                                reply(0xBB, "005F 05DC 003C 1388 0384 0730 0A55 128E 141E 06D6 01F4 0064 1234")}),
                 "pv_start_voltage=150; reconnect_time=60; pv_stop_voltage_high=500; pv_stop_voltage_low=90; "
                 "grid_voltage_min=184; grid_voltage_max=264.5; grid_frequency_min=47.5; grid_frequency_max=51.5; "
                 "grid_impedance_max=1.75; grid_impedance_step_max=0.5; power_limit=100; power_factor=0.95");
    CHECK_FALSE(explain("jfy", {hex(jfy_settings_description), reply(0xBB, "05DC 003C")}).understood);
}

TEST_CASE("the JFY identity is the document's example, and odd bytes in a serial number become text") {
    const std::string head = ascii("100100001.00Pv-Inv 1000     PHOENIXTEC      ");
    check_values(decode("jfy", {reply(0xBC, head + ascii("AB") + "00 E9" + ascii("12          3600"))}),
                 R"(phases=1; rated_power=1000; firmware=01.00; model=Pv-Inv 1000; manufacturer=PHOENIXTEC; )"
                 R"(serial=AB\x00\xE912; rated_pv_voltage=360)");
}

TEST_CASE("JFY power is unknown until its scale is clear, and never wrong by ten") {
    const auto words = [](int deciamperes, int power) { return fmt::format("{:04X} 08FC {:04X}", deciamperes, power); };
    const std::string dawn = words(3, 80);
    const std::string watts = words(100, 2290);
    const std::string tenths = words(100, 22'900);
    check_values(live("41 42 44", {words(3, 0)}), "ac_power=0");
    check_values(live("41 42 44", {dawn}), "ac_power=null; ac_voltage_l1=230");
    check_values(live("41 42 44", {watts, watts, watts, dawn}), "ac_power=80");
    check_values(live("41 42 44", {tenths, tenths, tenths, dawn}), "ac_power=8");
    check_values(live("41 42 44", {tenths, dawn}), "ac_power=null");
    check_values(live("41 42 44", {tenths, tenths, tenths, watts}), "ac_power=null");
}

TEST_CASE("without the grid's current, a JFY's power is judged by its PV inputs") {
    // 300 V and 7 A are 2100 W; with 0.7 A they are 210 W.
    check_values(live("40 46 42 44", {"0BB8 0046 08FC 07D0"}), "ac_power=2000");
    check_values(live("40 46 42 44", {"0BB8 0007 08FC 07D0"}), "ac_power=200");
    check_values(live("01 02 04 05 0B", {"0BB8 0BB8 0023 0023 07D0"}), "ac_power=2000");
    check_values(live("40 46 41 42 44", {"0BB8 0046 FFFF 08FC 07D0"}), "ac_power=2000");
    check_values(live("40 46 41 42 44", {"0BB8 0046 0000 08FC 07D0"}), "ac_power=2000");
    // One input of two could be the shaded one.
    check_values(live("01 02 04 0B", {"0BB8 0BB8 0007 07D0"}), "ac_power=null");
}

TEST_CASE("a JFY whose power nothing can judge asks for power_scale, once") {
    CHECK(field_of(explain("jfy", {reply(0xBF, "42 44"), reply(0xBD, "08FC 07D0")}), "note").contains("power_scale"));
    Suntree rig;
    rig.replies[0x40] = reply(0xBF, "42 44");
    rig.replies[0x42] = reply(0xBD, "08FC 07D0");
    rig.start(1min);
    check_values(rig.seen.one().values, "ac_power=null; ac_voltage_l1=230");
    CHECK(rig.seen.said("58100000000001: ac_power is unknown") == 1);
    CHECK(rig.seen.said("power_scale") == 1);

    rig.settings.driver.options["58100000000001"] = {{"power_scale", "0.1"}};
    rig.start(1min);
    check_values(rig.seen.one().values, "ac_power=200");
    CHECK(rig.seen.said("power_scale") == 1);
}

TEST_CASE("a JFY at dawn is not asked for power_scale") {
    Suntree rig;
    rig.replies[0x40] = reply(0xBF, "41 42 44");
    rig.replies[0x42] = reply(0xBD, "0000 08FC 0050");
    rig.start(1min);
    check_values(rig.seen.one().values, "ac_power=null");
    CHECK(rig.seen.said("power_scale") == 0);
}

TEST_CASE("one reading does not change the known scale of a JFY's frequency") {
    // 5004, 500 and 0, each with a fault value of 4700.
    const std::string hundredths = "138C 125C";
    const std::string tenths = "01F4 125C";
    check_values(live("43 79", {hundredths, tenths, "0000 125C"}), "ac_frequency=0; fault_frequency_l1=47");
    check_values(live("43 79", {hundredths, tenths}), "ac_frequency=null; fault_frequency_l1=47");
    check_values(live("43 79", {hundredths, tenths, tenths, hundredths, tenths, tenths, hundredths}),
                 "ac_frequency=50.04");
    check_values(live("43 79", {"01F4 01D6", "138C 01D6", "0000 01D6"}), "fault_frequency_l1=47");
    // The phases of one reply are one reading.
    check_values(live("43 83 C3 79", {"138C 138C 138C 125C", "01F4 01F4 01F4 125C"}), "fault_frequency_l1=47");
    // If the first reading was the odd one, nothing is wrong by ten until three have put it right.
    check_values(live("43 79", {tenths, hundredths, hundredths}), "ac_frequency=null; fault_frequency_l1=null");
    check_values(live("43 79", {tenths, hundredths, hundredths, hundredths}),
                 "ac_frequency=50.04; fault_frequency_l1=47");
}

TEST_CASE("the JFY frequency's scale follows from the grid's, never from a fault value") {
    check_values(live("43 79", {"0258 0267"}), "ac_frequency=60; fault_frequency_l1=61.5");
    check_values(live("43 79", {"1388 0226"}), "ac_frequency=50; fault_frequency_l1=5.5");
    check_values(live("43", {"0064"}), "ac_frequency=null");
}

TEST_CASE("a detected JFY scale is remembered, and the configuration overrides it") {
    Suntree rig;
    rig.replies[0x40] = reply(0xBF, "41 42 43 44");
    rig.replies[0x42] = reply(0xBD, "0064 08FC 1388 5974");
    rig.start(30s);
    check_values(rig.seen.one().values, "ac_power=2290");
    rig.remember();
    rig.replies[0x42] = reply(0xBD, "0003 08FC 1388 0050");
    rig.start(30s);
    check_values(rig.seen.one().values, "ac_power=8");
    rig.settings.driver.options["58100000000001"] = {{"power_scale", "1"}, {"frequency_scale", "0.1"}};
    rig.start(30s);
    check_values(rig.seen.one().values, "ac_power=80; ac_frequency=500");
}

TEST_CASE("JFY queries 45 to 4B go out on request only, and show the reply's bytes") {
    Suntree rig;
    rig.start(10min);
    CHECK(rig.sent([](const Frame& frame) { return frame.function > 0x44; }) == 0);
    const std::vector<std::tuple<std::string_view, int, int>> queries{
        {"query_clock", 0x45, 0xBA},   {"query_model", 0x46, 0xB9},   {"query_riello_size", 0x47, 0xB8},
        {"query_slave_a", 0x48, 0xB7}, {"query_slave_b", 0x49, 0xB6}, {"query_dc_injection", 0x4A, 0xB5},
        {"query_versions", 0x4B, 0xB4}};
    for (const auto& [name, request, answer] : queries) {
        CHECK(rig.carry_out(rig.command(name)).outcome.result == Result::no_answer);
        rig.replies[request] = reply(answer, "14 0A 0D");
        const CommandResult result = rig.carry_out(rig.command(name));
        CHECK(result.frame == jfy_frame(fmt::format("01 02 31 {:02X} 00", request)));
        CHECK(result.outcome == mapping::Outcome{Result::applied, "14 0A 0D"});
    }
}

} // namespace
} // namespace tests

// Delta: the layouts of which no capture exists, laid out from the vendor's tables, and the status bits.
#include "tests/protocols/rig.hpp"

namespace tests {
namespace {

using Places = std::vector<std::pair<std::size_t, std::string_view>>;

Bytes delta_reply(std::size_t size, const Places& places, std::string_view command = "60 01") {
    Bytes bytes = hex(fmt::format("06 01 {:02X} {}", size + 2, command));
    Bytes data(size);
    for (const auto& [offset, content] : places) {
        std::ranges::copy(hex(content), data.begin() + static_cast<std::ptrdiff_t>(offset));
    }
    append(bytes, data);
    append_crc(bytes, crc16(bytes, 0xA001, 0));
    bytes.insert(bytes.begin(), 0x02);
    bytes.push_back(0x03);
    return bytes;
}

Values delta_values(std::size_t size, const Places& places) { return decode("delta", {delta_reply(size, places)}); }

TEST_CASE("the Delta layouts that only the vendor's document shows") {
    constexpr std::string_view solivia =
        "pv1_voltage=300; pv1_current=5.1; insulation_resistance=2000; ac_current_l1=6.4; ac_voltage_l1=230; "
        "ac_power=1472; ac_frequency=50.01; dc_side_temperature=-3; temperature=20; energy_today=4.66; "
        "operating_time_today=7200; energy_total=6553.7; operating_hours=256; state=producing";
    check_values(
        delta_values(
            141, {{43, "0033 012C 07D0 0040 00E6 05C0 1389 1234 0078 FFFD"}, {65, "0014"}, {101, "00010001 00000100"}}),
        solivia);
    check_values(delta_values(147, {{45, "012C 0033 07D0 FFFD"},
                                    {55, "0040 00E6 05C0 1389 0014"},
                                    {81, "1234 0078"},
                                    {97, "00010001 00000100"}}),
                 solivia);
    check_values(delta_values(163, {{55, "08FC 0280 05C0 1389"},
                                    {91, "0BB8 01FE 05FA"},
                                    {103, "05C0 0BB8 0BB8 00001234 00001C20 00010001 000E1000 FFFD"}}),
                 "ac_voltage_l1=230; ac_current_l1=6.4; ac_power=1472; pv1_voltage=300; pv1_power=1530; phases=1; "
                 "dc_link_voltage=600; energy_today=4.66; operating_time_today=7200; energy_total=65537; "
                 "operating_hours=256; temperature=-3; pv2_voltage=absent");
    check_values(delta_values(155, {{47, "1004"}, {59, "100E"}, {71, "1018"}, {95, "2710"}, {109, "00000100"}}),
                 "ac_voltage_l1_l2=410; ac_voltage_l3_l1=412; phases=3; ac_power=10000; energy_total=256");
}

TEST_CASE("a three-phase Delta G4's power is the sum of its phases") {
    check_values(
        delta_values(253, {{94, "00E6 1388 03E8 FFF6"}, {104, "00E7 1388 03E9 FFF6"}, {114, "00E8 1388 03EA FFF6"}}),
        "ac_power=3003; reactive_power=-30; ac_voltage_l3=232; phases=3");
}

TEST_CASE("a Delta's state follows from its bits and its power, and dusk is no fault") {
    check_values(delta_values(253, {{142, "00000004 00027000"}}), "state=sleeping; faults=");
    check_values(delta_values(253, {{146, "00000010"}}), "state=fault; faults=insulation_low");
    check_values(delta_values(253, {{98, "0100"}, {154, "00000001"}}), "state=producing; faults=fan_warning");
    check_values(delta_values(148, {{114, "11 E0"}}), "state=standby; faults=");
    check_values(delta_values(148, {{116, "04"}}), "state=starting");
    check_values(delta_values(158, {{98, "0100"}, {137, "01"}}), "state=throttled; faults=");
    check_values(delta_values(158, {{123, "02"}}), "state=fault; faults=no_grid; ac_voltage_l1=absent");
}

TEST_CASE("an SI 3300 sends its firmware the other way round") {
    const Bytes firmware = delta_reply(2, {{0, "01 08"}}, "00 40");
    check_values(decode("delta", {delta_reply(147, {}), firmware}), "firmware=8.1");
    check_values(decode("delta", {delta_reply(141, {}), firmware}), "firmware=1.8");
}

TEST_CASE("a Delta with an unknown layout gets no values, and the cause is named") {
    const auto [size, words] = GENERATE(std::pair{245U, "CS or CM"}, std::pair{150U, "150 bytes"});
    Rig rig{"delta"};
    rig.add_script().intercept = [length = size](const Frame&) { return delta_reply(length, {}); };
    rig.settings.driver.addresses = {1};
    rig.start(30s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.master().diagnosis().text.contains(words));
}

} // namespace
} // namespace tests

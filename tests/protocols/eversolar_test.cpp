// Eversolar and Zeversolar frames, and what is made of them.
#include "tests/protocols/conversation.hpp"

namespace tests {
namespace {

using namespace captures;

Values eversolar_values(const std::vector<std::string_view>& frames) { return decode("eversolar", talk(frames)); }
Explanation last_of(const std::vector<std::string_view>& frames) { return explain("eversolar", talk(frames)); }

TEST_CASE("an Eversolar's offer and assignment hold 16 bytes of serial number, whatever follows") {
    CHECK(field_of(last_of({eversolar_zl_offer}), "offered serial") == "BS15006000000001");
    CHECK(field_of(last_of({eversolar_tl3000_offer}), "offered serial") == "XH30006000000003");
    const std::string whole = summed("AA 55 01 00 00 00 10 01", ascii("BS15006000000001") + "03 06 F8");
    for (const std::string_view assignment : {eversolar_zl_assign, std::string_view{whole}}) {
        CHECK(field_of(last_of({assignment}), "serial") == "BS15006000000001");
        CHECK(field_of(last_of({assignment}), "new address") == "0xF8");
    }
    CHECK(field_of(last_of({eversolar_zl_confirm}), "answer") == "ACK");
    CHECK(last_of({eversolar_reregister}).summary == "request: reregister");
}

TEST_CASE("an Eversolar's identity is read at 77 and at 147 bytes") {
    check_values(eversolar_values({eversolar_zl_read_identity, eversolar_zl_identity}),
                 "phases=1; rated_power=2000; firmware=E1.00; model=ZL 1500S; manufacturer=ZEVERSolar; "
                 "serial=BS15006000000001; rated_pv_voltage=360");
    check_values(eversolar_values({eversolar_tl3680_read_identity, eversolar_tl3680_identity}),
                 "phases=1; rated_power=5000; model=TL3680; manufacturer=Eversolar; serial=EL36806000000002");
}

TEST_CASE("an Eversolar's live data is read by its description, and alike by its length") {
    const Values tl1500 = eversolar_values(
        {eversolar_read_description, eversolar_tl1500_description, eversolar_read_live, eversolar_tl1500_live});
    check_values(tl1500, "temperature=12.4; energy_today=0.72; pv1_voltage=288.6; pv1_current=1.7; ac_current_l1=1.9; "
                         "ac_voltage_l1=242.9; ac_frequency=50.05; ac_power=461; grid_impedance_l1=null; "
                         "energy_total=14878.2; operating_hours=31459; mode=normal; state=producing; fault_bits=0; "
                         "fault_impedance_l1=null; pv2_voltage=absent");
    CHECK((tl1500 == eversolar_values({eversolar_tl1500_live})));
    for (const Values& zever : {eversolar_values({eversolar_zever_read_description, eversolar_zever_description,
                                                  eversolar_zever_read_live, eversolar_zever_live}),
                                eversolar_values({eversolar_zever_live})}) {
        check_values(zever, "temperature=34.1; energy_today=12.25; pv1_voltage=239.3; pv1_current=1.3; pv2_voltage=0; "
                            "pv2_current=0; ac_current_l1=1.3; ac_voltage_l1=227; ac_frequency=49.96; ac_power=295; "
                            "energy_total=20831.2; operating_hours=41962; state=producing; fault_bits=4278190080");
        CHECK(zever.at("faults") == Value{mapping::Names{}});
    }
    check_values(eversolar_values({eversolar_frost}),
                 "temperature=-3.5; energy_today=0; pv1_voltage=150.2; ac_voltage_l1=231.1; "
                 "ac_frequency=50; ac_power=0; mode=wait; state=standby");
    CHECK_FALSE(last_of({eversolar_tl1500_description, summed("AA 55 00 10 01 00 11 82", "00 01")}).understood);
}

TEST_CASE("an Eversolar's faults are named only in a fault, and without a top byte of FF") {
    using mapping::Names;
    check_values(eversolar_values({eversolar_grid_lost}),
                 "temperature=25; pv1_voltage=310; ac_voltage_l1=0; state=fault; fault_bits=512");
    const auto faults = [](std::string_view frame, std::string_view word) {
        return eversolar_values({patched(frame, 40, word)}).at("faults");
    };
    CHECK(eversolar_values({eversolar_grid_lost}).at("faults") == Value{Names{"grid_lost"}});
    CHECK(faults(eversolar_grid_lost, "FF 04 00 00") == Value{Names{"isolation"}});
    CHECK(faults(eversolar_grid_lost, "02 00 00 20") == Value{Names{"bit_5", "relay"}});
    CHECK(faults(eversolar_tl1500_live, "00 00 02 00") == Value{Names{}});
}

TEST_CASE("a three-phase Eversolar and its sensors are read, and unknown codes are skipped") {
    const std::string description = summed("AA 55 00 10 01 00 11 80", "20 21 22 23 38 0E 44 84 C4 C2 4B");
    const std::string live =
        summed("AA 55 00 10 01 00 11 82", "FFF6 0190 1F45 0021 003C 1234 0064 00C8 012C 08FC 0007");
    check_values(
        eversolar_values({description, live}),
        "ambient_temperature=-1; module_temperature=40; irradiance=800.5; wind_speed=3.3; connect_countdown=60; "
        "pv4_voltage=absent; ac_power=600; ac_power_l2=200; ac_voltage_l3=230; grid_connections=7");
    const std::string tlc4000 =
        summed("AA 55 00 10 01 00 11 82", "0190 1194 1130 0014 0015 0001 0002 0000 0064 0708 0001 01F4 001A 08FC 1388 "
                                          "001B 0906 001C 0910 FF00 0000 0000 0064 0000");
    check_values(eversolar_values({tlc4000}),
                 "pv2_voltage=440; energy_total=6553.8; operating_hours=100; ac_power=1800; "
                 "energy_today=5; ac_current_l3=2.8; ac_voltage_l2=231; ac_frequency=50; state=producing");
}

TEST_CASE("a fault's residual current is given where its scale is plain or configured") {
    const auto [word, scale, expected] =
        GENERATE(table<std::string, std::string, std::string>({{"00 00", "", "0"},
                                                               {"00 03", "", "null"},
                                                               {"01 2C", "", "0.3"},
                                                               {"00 03", "0.1", "0.3"},
                                                               {"00 03", "0.001", "0.003"}}));
    Rig rig{"eversolar"};
    rig.settings.channel.listen_only = true;
    rig.settings.driver.known = {{"GIVEN", "", "16"}};
    if (!scale.empty()) {
        rig.settings.driver.options["GIVEN"]["residual_current_scale"] = scale;
    }
    overhear(rig, {patched(eversolar_grid_lost, 38, word)});
    rig.start(1s);
    check_values(rig.seen.one().values, "fault_residual_current=" + expected);
}

TEST_CASE("a recorded Eversolar is registered and read with the frames that other masters send") {
    const std::string assign = summed("AA 55 01 00 00 00 10 01", ascii("BS15006000000001") + "10");
    const std::string identity = summed("AA 55 00 10 01 00 11 83", eversolar_zl_identity.substr(27, 441));
    Rig rig{"eversolar"};
    add_recorded_unit(rig,
                      {turn(eversolar_query, eversolar_zl_offer), turn(assign, summed("AA 55 00 10 01 00 10 81", "06")),
                       turn("AA 55 01 00 00 10 11 03 00 01 24", identity),
                       turn(eversolar_read_description, eversolar_tl1500_description),
                       turn(eversolar_read_live, eversolar_tl1500_live)});
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    rig.start(30s);
    check_values(rig.seen.one().values, "serial=BS15006000000001; ac_power=461");
    CHECK(rig.seen.one().identity.protocol == "eversolar");
    CHECK(rig.carry_out(rig.command("reregister")).frame == hex(eversolar_reregister));
}

TEST_CASE("an Eversolar that flickers at dawn is read in between, and never told to register again") {
    Rig rig{"eversolar", {"zeverlution"}, clear_sky(5h + 29min)};
    rig.start(110s);
    check_values(rig.seen.one().values, "state=standby; ac_power=0");
    rig.run_for(20min);
    CHECK(rig.sent(0x10, 0x01) >= 5);
    CHECK(rig.seen.one().identity.address == "16");
    CHECK(rig.seen.one().paces.at("ac_power").longest_gap < 80s);
    CHECK(rig.sent(0x10, 0x04) == 0);
}

} // namespace
} // namespace tests

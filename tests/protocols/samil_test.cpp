// Samil frames, and what is made of them.
#include "tests/protocols/conversation.hpp"

namespace tests {
namespace {

using namespace captures;

Values samil_values(const std::vector<std::string_view>& frames) { return decode("samil", talk(frames)); }
bool is_frame(std::string_view text) { return !frames_in(*protocol_named("samil").codec, hex(text)).empty(); }

/// The data of a reply on the network, as it would come over the serial port.
std::string on_the_wire(std::string_view frame) {
    return summed(fmt::format("55 AA 00 01 00 00 {}", frame.substr(6, 5)), frame.substr(21, frame.size() - 27));
}

TEST_CASE("a Samil's identity is read, where type 2 has three phases") {
    check_values(samil_values({samil_river_identity}),
                 "phases=1; rated_power=1100; firmware=V1.30; model=SR 1100TL-S; "
                 "manufacturer=SamilPower; serial=AS500BX001; rated_pv_voltage=absent");
    check_values(samil_values({samil_lake_identity}),
                 "phases=3; rated_power=10000; firmware=V2.61; model=SL  10000TL-PM; serial=T04000Y002");
    check_values(samil_values({patched(samil_river_identity, 0, "35")}), "phases=1");
    const Explanation weather = explain("samil", talk({patched(samil_river_identity, 0, "33"), samil_river_live}));
    CHECK(weather.readings.empty());
    CHECK(field_of(weather, "another make") != "absent");
}

TEST_CASE("a Samil's live data is read by its description, and alike by its length") {
    const Values river = samil_values({samil_river_description, samil_river_live});
    check_values(river, "pv1_voltage=116.2; pv1_current=3.8; state=producing; energy_today=0.8; ac_current_l1=2; "
                        "ac_voltage_l1=220.6; ac_frequency=49.99; ac_power=450; energy_total=25; temperature=null; "
                        "operating_hours=null");
    CHECK((river == samil_values({samil_river_live})));
    const Values lake = samil_values({samil_lake_description, samil_lake_live});
    check_values(lake,
                 "temperature=56; pv1_voltage=390.2; pv1_current=1.9; pv1_power=748; pv2_voltage=230.3; "
                 "pv2_current=1.8; pv2_power=422; energy_total=4040.5; operating_hours=2080; ac_power=1111; "
                 "energy_today=46.32; heat_sink_temperature=55; ac_voltage_l1=241.1; ac_voltage_l2=242.4; "
                 "ac_voltage_l3=235.6; ac_current_l1=1.8; ac_current_l2=1.7; ac_current_l3=1.8; ac_frequency=49.97");
    CHECK((lake == samil_values({samil_lake_live})));
    check_values(samil_values({patched(samil_lake_live, 0, "00 00")}), "temperature=0");
    check_values(samil_values({patched(samil_lake_live, 0, "FF DD")}), "temperature=-3.5");
}

TEST_CASE("a Samil's network frames are none of the serial port, but their data is read alike") {
    for (const auto frame : {network_samil_read_description, network_samil_description, network_samil_read_live,
                             network_samil_live, network_samil_night}) {
        CHECK_FALSE(is_frame(frame));
    }
    const Values day = samil_values({on_the_wire(network_samil_description), on_the_wire(network_samil_live)});
    check_values(day, "temperature=37.5; pv1_voltage=297.5; pv1_current=2.1; pv1_power=648; pv2_voltage=306.2; "
                      "pv2_current=2; pv2_power=623; operating_hours=10304; energy_today=4.74; ac_current_l1=5.5; "
                      "ac_voltage_l1=232.4; ac_frequency=49.98; ac_power=1262; energy_total=11105.2");
    CHECK((day == samil_values({on_the_wire(network_samil_live)})));
    check_values(samil_values({on_the_wire(network_samil_night)}),
                 "mode=pv_off; state=sleeping; operating_hours=10655; energy_today=20.31; energy_total=11451.1; "
                 "ac_power=0; ac_voltage_l1=null; ac_frequency=null; temperature=null");
}

TEST_CASE("a Samil's faults are named") {
    const Values values = samil_values({patched(samil_river_live, 10, "00 02 00 50 48 01")});
    check_values(values, "state=fault; fault_bits=18433");
    CHECK(values.at("faults") == Value{mapping::Names{"bit_0", "grid_lost", "grid_voltage_low"}});
}

TEST_CASE("a Samil's checksum may be too high by what its total explains, and by nothing else") {
    check_values(samil_values({samil_river_miscounted}),
                 "pv1_voltage=104.7; pv1_current=0.2; energy_today=5.65; ac_current_l1=0.1; "
                 "ac_voltage_l1=224.2; ac_power=16; energy_total=6559.5");
    check_values(samil_values({patched(samil_river_live, 46, "00 02", 0x200)}), "energy_total=13132.2");
    check_values(samil_values({patched(samil_river_live, 46, "00 03", 0x300)}), "energy_total=19685.8");
    for (const int excess : {-0x100, 1, 0x101, 0x300}) {
        CHECK_FALSE(is_frame(patched(samil_river_live, 46, "00 01", excess)));
    }
    CHECK_FALSE(is_frame(patched(samil_river_identity, 0, "31", 0x200)));
    CHECK_FALSE(is_frame(summed("55 AA 00 00 00 01 01 02", "", 0x100)));
}

TEST_CASE("a Samil's refusal is no description") {
    CHECK(field_of(explain("samil", talk({samil_read_unknown, samil_refusal})), "answer") == "NACK");
    CHECK(explain("samil", talk({samil_read_settings, samil_no_settings})).summary == "reply: settings");
    check_values(samil_values({summed("55 AA 00 01 00 00 01 80", "15"), samil_river_live}), "ac_power=450");
}

TEST_CASE(
    "a recorded SolarRiver is read with the frames of the vendor's program, whichever byte strays after its replies") {
    const std::string stray = GENERATE("60", "55", "AA", "00");
    const auto strayed = [&](std::string_view request, std::string_view reply) {
        return turn(request, std::string{reply} + stray);
    };
    Rig rig{"samil"};
    add_recorded_unit(rig, {strayed(samil_query, samil_river_offer), strayed(samil_river_assign, samil_confirm),
                            strayed(samil_read_identity, samil_river_identity),
                            strayed(samil_read_description, samil_river_description),
                            strayed(samil_read_live, samil_river_miscounted)});
    rig.settings.protocol = nullptr;
    rig.start(1min);
    check_values(rig.seen.one().values, "serial=AS500BX001; ac_power=16");
    CHECK(rig.seen.one().paces.at("ac_power").longest_gap < 7s);
    CHECK(rig.master().progress().swept);
    CHECK(rig.traffic.timeouts == 0);
    CHECK(rig.carry_out(rig.command("reregister")).frame == hex(samil_reregister));
}

TEST_CASE("the frame after a SolarLake's offer is no other master's, and no offer") {
    Rig rig{"samil"};
    add_recorded_unit(rig, {turn(samil_query, std::string{samil_lake_offer}.append(samil_lake_aside)),
                            turn(samil_lake_assign, samil_confirm), turn(samil_read_identity, samil_lake_identity),
                            turn(samil_read_live, samil_lake_live)});
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    rig.start(1min);
    check_values(rig.seen.one().values, "serial=T04000Y002; ac_power=1111");
    CHECK(rig.seen.notices.empty());
    CHECK(rig.sent(0x00, 0x01) == 1);
}

} // namespace
} // namespace tests

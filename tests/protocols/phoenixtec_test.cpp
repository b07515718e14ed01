// Phoenixtec frames, and what is made of them.
#include "tests/protocols/conversation.hpp"

namespace tests {
namespace {

using namespace captures;

Values phoenixtec_values(const std::vector<std::string_view>& frames) { return decode("phoenixtec", talk(frames)); }

TEST_CASE("a Phoenixtec's identity is read") {
    check_values(phoenixtec_values({phoenixtec_cms_identity}),
                 "phases=1; rated_power=2000; firmware=A1.00; model=CMS 2000; "
                 "manufacturer=PHOENIXTEC; serial=0900BO0001; rated_pv_voltage=360");
    check_values(phoenixtec_values({phoenixtec_sunezy_identity}),
                 "rated_power=4600; firmware=S1.00; model=SunEzy 600E; serial=09000AL002; rated_pv_voltage=450");
    check_values(
        phoenixtec_values({phoenixtec_cps_identity}),
        "rated_power=3000; firmware=00.01; model=CPS SCE3KTL-O; manufacturer=EATON PHOENIXTEC; serial=1200FF0003");
    check_values(phoenixtec_values({patched(phoenixtec_cms_identity, 55, "41 42")}), "serial=0900BO0001");
    CHECK(field_of(explain("phoenixtec", {hex(phoenixtec_sunezy_offer)}), "offered serial") == "09000AL002");
}

TEST_CASE("a Phoenixtec's live data is read by its description, and alike by its length") {
    const Values cms = phoenixtec_values({phoenixtec_cms_description, phoenixtec_cms_live});
    check_values(cms, "temperature=44; energy_today=9.67; pv1_voltage=345.7; pv1_current=absent; ac_current_l1=3.4; "
                      "ac_voltage_l1=238.7; ac_frequency=50.02; ac_power=765; energy_total=1636.3; "
                      "operating_hours=4354; state=producing");
    CHECK((cms == phoenixtec_values({phoenixtec_cms_live})));
    check_values(phoenixtec_values({phoenixtec_cms_low_light}),
                 "temperature=32.4; energy_today=0.64; pv1_voltage=301.4; ac_current_l1=0; "
                 "ac_voltage_l1=243.6; ac_power=10; grid_impedance_l1=null; energy_total=1626.4; operating_hours=4344");
    const Values sunezy = phoenixtec_values({phoenixtec_sunezy_description, phoenixtec_sunezy_live});
    check_values(
        sunezy, "temperature=37.9; pv1_voltage=265.4; pv1_current=4.4; pv2_voltage=261; pv2_current=4.6; "
                "pv3_voltage=0; pv3_current=0; energy_today=1.63; ac_current_l1=9.2; ac_voltage_l1=230.4; "
                "ac_frequency=50.07; ac_power=2178; grid_impedance_l1=null; energy_total=1569.7; operating_hours=1573");
    CHECK((sunezy == phoenixtec_values({phoenixtec_sunezy_live})));
    const std::string twenty =
        summed("AA AA 00 01 01 00 01 82", "01 B8" + std::string{phoenixtec_cms_live.substr(39, 3UL * 38)});
    check_values(phoenixtec_values({twenty}),
                 "temperature=44; energy_today=absent; pv1_voltage=345.7; ac_power=765; energy_total=1636.3");
}

TEST_CASE("a Phoenixtec's frost and faults are read") {
    const Values values = phoenixtec_values(
        {patched(patched(patched(phoenixtec_cms_live, 0, "FF DD"), 24, "00 02 0A 50"), 38, "00 02 00 00")});
    check_values(values, "temperature=-3.5; mode=fault; state=fault; fault_voltage_l1=264; fault_bits=131072");
    CHECK(values.at("faults") == Value{mapping::Names{"grid_voltage"}});
}

TEST_CASE("a Phoenixtec's settings are read, and those that nobody has named are not taken for JFY's") {
    check_values(
        phoenixtec_values({phoenixtec_cms_settings_description, phoenixtec_cms_settings}),
        "pv_start_voltage=150; reconnect_time=30; grid_voltage_min=192; grid_voltage_max=256; "
        "grid_frequency_min=47.51; grid_frequency_max=50.19; grid_impedance_max=null; grid_impedance_step_max=null");
    check_values(phoenixtec_values({phoenixtec_sunezy_settings_description, phoenixtec_sunezy_settings}),
                 "grid_impedance_max=2.5; grid_impedance_step_max=0.75");
    check_values(phoenixtec_values({phoenixtec_cps_settings_description, phoenixtec_cps_settings}),
                 "grid_voltage_min=187; grid_voltage_max=262; grid_frequency_min=47.55; grid_frequency_max=50.15; "
                 "power_limit=absent; power_factor=absent");
    CHECK_FALSE(explain("phoenixtec", {hex(phoenixtec_cms_settings)}).understood);
}

TEST_CASE("a recorded Phoenixtec is registered and read with the frames of the vendor's program") {
    Rig rig{"phoenixtec"};
    add_recorded_unit(rig,
                      {turn(phoenixtec_query, phoenixtec_cms_offer), turn(phoenixtec_cms_assign, phoenixtec_confirm),
                       turn(phoenixtec_read_identity, phoenixtec_cms_identity),
                       turn(phoenixtec_read_description, phoenixtec_cms_description),
                       turn(phoenixtec_read_settings_description, phoenixtec_cms_settings_description),
                       turn(phoenixtec_read_settings, phoenixtec_cms_settings),
                       turn(phoenixtec_read_live, phoenixtec_cms_live)});
    rig.settings.protocol = GENERATE(false, true) ? rig.settings.protocol : nullptr;
    rig.start(30s);
    check_values(rig.seen.one().values, "serial=0900BO0001; ac_power=765; grid_voltage_max=256");
    CHECK(rig.carry_out(rig.command("reregister")).frame == hex(phoenixtec_reregister));
}

TEST_CASE("a KLNE Sunteams gets no address and no values, and is named") {
    Rig rig{"phoenixtec"};
    add_recorded_unit(rig, {turn(phoenixtec_query, summed("AA AA FF 00 01 00 00 80", ascii("0900BO0001"))),
                            turn(phoenixtec_cms_assign, phoenixtec_confirm)});
    rig.start(1min);
    CHECK(rig.seen.said("Sunteams") == 1);
    CHECK(rig.sent(0x00, 0x01) == 0);
}

} // namespace
} // namespace tests

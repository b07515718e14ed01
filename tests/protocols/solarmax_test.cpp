// SolarMax: faults, keys without a value, and devices that are no inverter.
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

Bytes solarmax_reply(std::string_view text) {
    const std::string summed = fmt::format("01;FB;{:02X}|64:{}|", text.size() + 19, text);
    return bytes_of(fmt::format("{{{}{:04X}}}", summed, byte_sum(bytes_of(summed))));
}

Values solarmax_values(std::string_view text) { return decode("solarmax", {solarmax_reply(text)}); }

TEST_CASE("a SolarMax's faults come from its status and its alarm bits") {
    check_values(solarmax_values("SYS=4E93,0;SAL=0"), "state=fault; faults=no_grid; mode_code=20115");
    check_values(solarmax_values("SYS=4EC5,0"), "faults=no_grid");
    check_values(solarmax_values("SYS=4E89,0;SAL=102"), "faults=insulation_low,fan_failed");
    check_values(solarmax_values("SYS=4E85,0"), "state=fault; faults=device_error_101");
    check_values(solarmax_values("SYS=4E27,0;SAL=20"), "state=throttled; faults=long_term_heat_limit");
    check_values(solarmax_values("SYS=1,0"), "state=unknown; mode=mode_1; faults=");
}

TEST_CASE("a SolarMax's key without a value is unknown, and what is not fitted is left out") {
    check_values(solarmax_values("PAC;TKK=1F;KT0=ZZ"), "ac_power=null; temperature=31; energy_total=null");
    check_values(solarmax_values("UD01=890;UD02=0;ID02=0;PIN=0"),
                 "pv1_voltage=219.2; pv2_voltage=absent; rated_power=absent");
    check_values(solarmax_values("TKK=FFFB;TK2=FB;TK3=50"),
                 "temperature=null; temperature_stage2=null; temperature_stage3=80");
    check_values(solarmax_values("TNP=4E28"), "ac_frequency=49.98");
    check_values(solarmax_values("DYR=1A;DMT=C;DDY=5;THR=C;TMI=26"), "clock=2026-12-05 12:38");
}

TEST_CASE("a SolarMax weather station is not served as an inverter") {
    Rig rig{"solarmax"};
    rig.add_script().intercept = [](const Frame& request) {
        return request.destination == 1 ? solarmax_reply("TYP=27D8") : Bytes{};
    };
    rig.settings.driver.addresses = {1};
    rig.start(30s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.master().diagnosis().text.contains("MaxMeteo"));
}

TEST_CASE("a SolarMax is asked often enough to keep its connection, whatever the interval") {
    const bool network = GENERATE(true, false);
    Site site{bus_of("solarmax", {"4200s"}), {}, network};
    site.settings = {.protocol = &protocol_named("solarmax"), .driver = {.interval = 15min, .addresses = {1}}};
    site.start();
    site.run_for(10min);
    CHECK(site.seen.one().paces.at("ac_power").count == (network ? 10 : 1));
}

TEST_CASE("a SolarMax that takes its full 3 s is found with no setting, and misses no reply") {
    Rig rig{"solarmax", {"10mt2"}};
    rig.bus.set_manner({.delay = 3s});
    rig.settings.protocol = nullptr;
    rig.start();
    CHECK(rig.run_until_reporting(1, 30s));
    rig.run_for(5min);
    CHECK(rig.traffic.timeouts == 0);
}

} // namespace
} // namespace tests

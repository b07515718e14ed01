#include "tests/mapping/rig.hpp"

using namespace tests;

namespace {

struct ThreePhase : Rig {
    ThreePhase() { add("A", {"ac_power_l1", "ac_power_l2", "ac_power_l3", "ac_frequency_l1", "phases"}); }

    void read_phases() {
        read("A", {{"ac_power_l1", dec("1500")}, {"ac_power_l2", dec("1500")}, {"ac_power_l3", dec("1500")}});
    }
    [[nodiscard]] std::string of(Point point) const { return shown(device("A"), point); }
};

} // namespace

TEST_CASE_METHOD(ThreePhase, "a missing AC power is the sum of all the phases") {
    if (GENERATE(false, true)) {
        read("A", {{"ac_power", {}}});
    }
    read("A", {{"ac_power_l1", dec("1500")}, {"ac_power_l2", dec("1500")}});
    CHECK(of("ac_power") == "null");
    read_phases();
    read("A", {{"ac_power", {}}});
    CHECK(of("ac_power") == "4500");
    CHECK(registers(1, 40084) == Words{4500});
    CHECK(shown(device(""), "ac_power") == "4500");
    read("A", {{"ac_power_l3", dec("1000")}});
    CHECK(of("ac_power") == "4000");
    SECTION("and is unknown while one of them is") {
        read("A", {{"ac_power_l2", {}}});
        CHECK(of("ac_power") == "null");
    }
    SECTION("and tells a loss from a dusk") {
        wait(30s);
        CHECK(of("link") == "lost");
    }
    SECTION("and is no older than one that was read") {
        for (int i = 0; i < 7; ++i) {
            wait(10s);
            read("A", {{"ac_power_l1", dec("1500")}});
        }
        CHECK(of("ac_power") == "null");
    }
}

TEST_CASE_METHOD(ThreePhase, "what the inverter reports itself is left alone") {
    read_phases();
    read("A", {{"ac_power", dec("4480")}, {"pv1_power", dec("900")}, {"dc_power", dec("4700")}});
    read_phases();
    read("A", {{"pv1_voltage", dec("200")}, {"pv1_current", dec("2")}});
    CHECK(of("ac_power") == "4480");
    CHECK(of("pv1_power") == "900");
    CHECK(of("dc_power") == "4700");
}

TEST_CASE_METHOD(ThreePhase, "a single phase is the whole, in both directions") {
    read("A", {{"phases", dec("1")}, {"ac_power_l1", dec("700")}, {"ac_frequency_l1", dec("50.02")}});
    CHECK(of("ac_power") == "700");
    CHECK(of("ac_frequency") == "50.02");
    read("A", {{"ac_power_l1", {}}});
    CHECK(of("ac_power") == "null");
    read("A", {{"ac_power", dec("650")}});
    CHECK(of("ac_power_l1") == "650");
}

TEST_CASE_METHOD(Rig, "an input's power or current follows from the other and the voltage") {
    add("A", {"pv1_power"});
    read("A", {{"pv1_voltage", dec("400")}, {"pv1_current", dec("2.5")}, {"pv1_power", {}}});
    CHECK(shown(device("A"), "pv1_power") == "1000");
    read("A", {{"pv1_current", {}}, {"pv1_power", dec("500")}});
    CHECK(shown(device("A"), "pv1_current") == "1.25");
    CHECK(shown(device("A"), "dc_power") == "500");
    read("A", {{"pv1_voltage", dec("0")}});
    CHECK(shown(device("A"), "pv1_current") == "null");
}

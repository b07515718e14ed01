#include "tests/mapping/meter_rig.hpp"

using namespace tests;

TEST_CASE_METHOD(MeterRig, "a meter that falls silent is lost, never asleep, whatever flowed") {
    add_meter("M", Role::other);
    meter("M", GENERATE(0, 20, -20, 5000), "132.181", "32.714");
    wait(31s);
    CHECK(device("M").link() == Link::lost);
    CHECK(shown(device("M"), "ac_power") == "null");
    CHECK(counters("M") == "132.181 32.714");
    CHECK(notices_with("M is lost: it does not answer") == 1);
    CHECK_FALSE(device("M").has("state"));
    restart(8h);
    wait(31s);
    CHECK(device("M").link() == Link::lost);
}

TEST_CASE_METHOD(MeterRig, "a meter is no part of the production unless its role says so") {
    add("A");
    add_meter("M", GENERATE(Role::grid, Role::other), 3);
    for (int minute = 0; minute < 3; ++minute) {
        report("A", 1000, "500", "2");
        read("M", {{"ac_voltage_l1", Decimal{250}}, {"ac_voltage_l3", Decimal{250}}});
        meter("M", -700, "132", std::to_string(32 + minute * 0.01));
        wait(10s);
    }
    CHECK(plant("ac_power") + " " + total("") + " " + today("") == "1000 500 2");
    CHECK(plant("inverters") + " " + plant("phases") + " " + plant("ac_voltage_l1") == "1 1 null");
    now.steady += 40s;
    report("A", 1000, "500", "2");
    CHECK(device("M").link() == Link::lost);
    CHECK(plant("power_complete") + " " + plant("inverters_lost") == "1 0");
}

TEST_CASE_METHOD(MeterRig, "a busy meter does not make a sleeping inverter look overdue") {
    add("A");
    add_meter("M", Role::grid);
    report("A", 20, "500");
    meter_for(10h, "M", 4000, "132", "32");
    CHECK(device("A").link() == Link::asleep);
    CHECK(balance() == "4000 4000");
}

TEST_CASE_METHOD(MeterRig, "a meter with the role pv adds its export to the plant") {
    add_meter("P", Role::pv);
    meter("P", -1200, "3", "800");
    wait(16s);
    CHECK(plant("ac_power") + " " + total("") + " " + plant("inverters") == "1200 800 0");
    meter_for(1min, "P", -1200, "3", "800.02");
    CHECK(total("") + " " + today("") == "800.02 0.02");

    SECTION("the night's standby is no production, and the morning begins a new day") {
        meter_for(10h, "P", 8, "3", "800.02");
        CHECK(plant("ac_power") + " " + today("") == "0 0.02");
        meter_for(1min, "P", -600, "3", "800.03");
        CHECK(total("") + " " + today("") == "800.03 0.01");
    }
    SECTION("one that is wired the other way round is left out, and the log says so once") {
        meter_for(3min, "P", 1200, "3", "800.02");
        CHECK(plant("ac_power") + " " + plant("power_complete") == "null 0");
        CHECK(notices_with("measures import") == 1);
    }
}

TEST_CASE_METHOD(MeterRig, "a meter's counters are guarded") {
    add_meter("M", Role::grid);
    meter("M", 300, "132.181", "32.714");
    REQUIRE(counters("M") == "132.181 32.714");

    SECTION("a glitch is never shown") {
        meter_for(2min, "M", 300, GENERATE("0", "-5", "13.218", "150", "4294967"), "32.714");
        CHECK(counters("M") == "132.181 32.714");
        meter_for(1min, "M", 300, "132.196", "32.714");
        CHECK(counters("M") == "132.196 32.714");
    }
    SECTION("import does not explain a rise of the export") {
        meter_for(1min, "M", 120'000, "134.181", "34.714");
        CHECK(counters("M") == "134.181 32.714");
    }
    SECTION("a new meter's figures are taken after 30 minutes, with no sun needed") {
        meter_for(29min, "M", 0, "1.5", "0.5");
        CHECK(counters("M") == "132.181 32.714");
        meter_for(3min, "M", 0, "1.5", "0.5");
        CHECK(counters("M") == "1.5 0.5");
        CHECK(notices_with("the meter has insisted") == 2);
    }
    SECTION("only what is on disk is shown, so a crash takes nothing back") {
        saving = false;
        meter_for(1min, "M", 300, "132.186", "32.714");
        CHECK(counters("M") == "132.181 32.714");
        restart(3h);
        CHECK(device("M").kind() == DeviceKind::meter);
        CHECK(counters("M") == "132.181 32.714");
        saving = true;
        meter("M", 300, "0", "0");
        CHECK(counters("M") == "132.181 32.714");
        meter_for(7min, "M", 300, "140", "33");
        CHECK(counters("M") == "140 33");
    }
}

TEST_CASE_METHOD(MeterRig, "a counter of 0 is believed only beside one that has moved") {
    add_meter("M", Role::other);
    meter_for(10min, "M", 300, "0", "0");
    CHECK(counters("M") == "null null");
    meter_for(2min, "M", 300, "132", "0");
    CHECK(counters("M") == "132 0");
}

TEST_CASE_METHOD(MeterRig, "a name that passes from an inverter to a meter takes only the unit id along") {
    add("barn-1", {}, "barn");
    report("barn-1", 1000, "500");
    add_meter("barn-1", Role::other);
    restart();
    CHECK(device("barn-1").kind() == DeviceKind::meter);
    CHECK(device("barn-1").unit() == 1);
    CHECK_FALSE(device("barn-1").has("energy_total"));
}

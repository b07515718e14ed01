#include "tests/mapping/rig.hpp"

#include <fmt/format.h>

using namespace tests;

namespace {

struct Pair : Rig {
    Pair() {
        add("A");
        add("B", {}, "barn");
        report("A", 2000, "5000", "10");
        report("B", 1000, "700", "4");
        wait(15s);
    }

    [[nodiscard]] std::string plant(Point point) const { return shown(device(""), point); }
};

constexpr int sunspec_vendor_events = 40114;

} // namespace

TEST_CASE_METHOD(Pair, "the plant is the sum of its inverters") {
    CHECK(plant("ac_power") == "3000");
    CHECK(plant("rated_power") == "6000");
    CHECK(plant("power_complete") == "1");
    CHECK(plant("state") == "producing");
    CHECK(total("") == "5700");
    CHECK(today("") == "14");
    CHECK(registers(247, sunspec_vendor_events, 2) == Words{0, 0});
}

TEST_CASE_METHOD(Rig, "the plant has the sum of the currents and the mean of the voltages, phase by phase") {
    add("A");
    read("A", {{"ac_voltage_l1", dec("230")}, {"ac_current_l1", dec("4.4")}});
    CHECK(registers(247, 40070) == Words{101});

    add("B", {"ac_voltage_l3", "ac_current_l3"});
    CHECK(shown(device(""), "ac_voltage_l3") == "null");
    read("B", {{"ac_voltage_l1", dec("233")}, {"ac_voltage_l3", dec("228.5")}, {"ac_current_l3", dec("7")}});
    CHECK(shown(device(""), "ac_current_l1") == "null");
    read("B", {{"ac_current_l1", dec("7.2")}});
    CHECK(shown(device(""), "ac_current_l1") == "11.6");
    CHECK(shown(device(""), "ac_voltage_l1") == "231.5");
    // The model, its length, A, AphA to AphC, and A_SF.
    CHECK(registers(247, 40070, 7) == Words{103, 50, 19, 12, 0xFFFF, 7, 0});
}

TEST_CASE_METHOD(Rig, "the plant's first sum waits for the inverters that are still to come") {
    const bool searching = GENERATE(false, true);
    add("A");
    image->set_searching("barn", searching);
    if (!searching) {
        add("B", {}, "barn");
    }
    for (int i = 0; i < 6; ++i) {
        report("A", 2000, "5000");
        if (!searching) {
            report("B", 1000, "0");
        }
        wait(20s);
    }
    CHECK(total("") == "null");
    add("B", {}, "barn");
    report("B", 1000, "700");
    image->set_searching("barn", false);
    wait(15s);
    CHECK(total("") == "5700");
}

TEST_CASE_METHOD(Rig, "the plant's first sum waits no more than ten minutes") {
    add("A");
    image->set_searching("barn", true);
    repeat(11min, "A", 2000, "5000");
    CHECK(total("") == "5000");
}

TEST_CASE_METHOD(Pair, "the plant's energy does not dip on a reboot, and its power is not called complete") {
    restart();
    CHECK(total("") == "5700");
    CHECK(today("") == "14");
    report("A", 2000, "5000.1", "10.1");
    CHECK(total("") == "5700.1");
    CHECK(plant("power_complete") == "0");
    report("B", 1000, "700.1", "4.1");
    CHECK(total("") == "5700.2");
    CHECK(today("") == "14.2");
    CHECK(plant("power_complete") == "1");
}

TEST_CASE_METHOD(Pair, "a lost inverter leaves the plant's energy alone, and its power says that it is incomplete") {
    repeat(5h, "A", 2000, "5000", "10");
    CHECK(plant("ac_power") == "2000");
    CHECK(plant("power_complete") == "0");
    CHECK(plant("inverters_lost") == "1");
    CHECK(registers(247, sunspec_vendor_events, 2) == Words{0, 1});
    CHECK(total("") == "5700");
    repeat(6min, "B", 1000, "705", "9");
    CHECK(total("") == "5705");
    CHECK(today("") == "19");
}

TEST_CASE_METHOD(Pair, "with every inverter lost the plant has no power, and with every one asleep 0 W") {
    wait(30s);
    CHECK(plant("ac_power") == "null");
    CHECK(exception(247, 40084) == 0x0B);
    report("A", 10, "");
    report("B", 10, "");
    wait(30s);
    CHECK(plant("link") == "asleep");
    CHECK(plant("power_complete") == "1");
    CHECK(registers(247, 40084) == Words{0});
}

TEST_CASE_METHOD(Pair, "an added inverter brings the plant only what it makes from then on") {
    add("C");
    repeat(2min, "C", 2000, "90000", "12");
    CHECK(total("") == "5700");
    CHECK(today("") == "14");
    report("C", 2000, "90000.1", "12.1");
    CHECK(total("") == "5700.1");
    CHECK(today("") == "14.1");
}

TEST_CASE_METHOD(Pair, "a reset inverter does not move the plant's energy") {
    repeat(31min, "A", 2000, "0.5");
    CHECK(total("A") == "0.5");
    CHECK(total("") == "5700");
    report("A", 2000, "0.6");
    CHECK(total("") == "5700.1");
}

TEST_CASE_METHOD(Pair, "a forgotten inverter leaves its energy in the plant, and does not bring it again") {
    image->forget("A");
    disk.forget("A");
    wait(1s);
    CHECK(exception(1, 40000) == 0x0A);
    CHECK(plant("ac_power") == "1000");
    restart();
    CHECK(plant("inverters") == "1");
    CHECK(total("") == "5700");
    add("A");
    report("A", 2000, "5000", "10");
    CHECK(total("") == "5700");
    CHECK(today("") == "14");
}

TEST_CASE_METHOD(Pair, "the plant's day begins with the first inverter to wake, and the late one joins it") {
    wait(10h);
    repeat(1min, "A", 50, "", "0");
    CHECK(today("") == "0");
    repeat(3h, "A", 900, "", "0.5");
    report("B", 900, "", "1.5");
    CHECK(today("") == "2");
}

TEST_CASE_METHOD(Pair, "an inverter that stopped at noon and is first to start next morning begins the plant's day") {
    for (int minute = 0; minute < 300; ++minute) {
        report("A", 0, "", "10");
        repeat(1min, "B", 1000, "", "4");
    }
    CHECK(today("") == "14");
    repeat(10h, "A", 0, "", "0");
    repeat(1min, "A", 50, "", "0.1");
    report("B", 0, "", "0");
    CHECK(today("") == "0.1");
}

TEST_CASE("unit ids go from 1 in the order found, around those that are pinned or reserved, and are kept") {
    Rig rig{{.inverters = {{"pinned", {.unit = 2}}}, .plant_unit = 4, .reserved_units = {5}}};
    const std::vector<std::pair<std::string, int>> units{{"Z", 1}, {"M", 3}, {"A", 6}, {"pinned", 2}};
    for (const auto& [serial, unit] : units) {
        rig.add(serial);
    }
    CHECK(rig.image->unsaved() == Image::Unsaved::urgent);
    rig.wait(1s);
    rig.settings = {.buses = rig.settings.buses};
    rig.restart();
    for (const auto& [serial, unit] : units) {
        CHECK(rig.device(serial).unit() == unit);
    }
}

TEST_CASE_METHOD(Pair, "an inverter whose unit is pinned to another moves, says so, and stays there") {
    settings.inverters["C"].unit = 1;
    restart();
    wait(1s);
    CHECK(notices_with("A: moves from Modbus unit 1 to 3") == 1);
    settings.inverters.clear();
    restart();
    CHECK(device("A").unit() == 3);
    CHECK(device("B").unit() == 2);
}

TEST_CASE("a pinned inverter that is moved to another listener does not share its unit") {
    Rig rig{{.buses = {{.name = "roof"}, {.name = "barn", .unit_space = 1}}, .inverters = {{"A", {.unit = 1}}}}};
    rig.add("A");
    rig.add("B", {}, "barn");
    CHECK(rig.device("B").unit() == 1);
    rig.wait(1min);
    rig.add("A", {}, "barn");
    CHECK(rig.device("A").unit() == 1);
    CHECK(rig.device("B").unit() == 2);
}

TEST_CASE_METHOD(Rig, "the 247th inverter of a listener gets no unit, and a warning") {
    for (int i = 1; i <= 247; ++i) {
        add(fmt::format("S{}", i));
    }
    CHECK(device("S246").unit() == 246);
    CHECK(device("S247").unit() == 0);
    CHECK(notices_with("no Modbus unit id is free") == 1);
    CHECK(registers(0, 6) == Words{246});
}

#include "tests/mapping/rig.hpp"

using namespace tests;

namespace {

constexpr int power_register = 40084;

struct Neighbours : Rig {
    Neighbours() : Rig({.inverters = {{"A", {.rated_power = Decimal{4000}}}, {"B", {.rated_power = Decimal{4000}}}}}) {
        add("A");
        add("B");
        report("A", 2400, "5000");
        report("B", 2400, "700");
        wait(15s);
    }

    void fall_asleep() {
        report("A", 20, "");
        report("B", 20, "");
        wait(30s);
    }
    [[nodiscard]] std::string of(const std::string& serial) const {
        return device(serial).text("link") + " " + shown(device(serial), "ac_power");
    }
    [[nodiscard]] std::string complete() const { return shown(device(""), "power_complete"); }
};

} // namespace

TEST_CASE_METHOD(Neighbours, "a lost inverter is still lost after a restart, however long it took") {
    repeat(2min, "A", 2400, "");
    restart(GENERATE(0h, 10h, 100h));
    CHECK(of("B") == "lost null");
    CHECK(exception(2, power_register) == 0x0B);
    repeat(5min, "A", 2400, "");
    CHECK(of("B") == "lost null");
    CHECK(complete() == "0");
    report("B", 2400, "");
    CHECK(complete() == "1");
}

TEST_CASE_METHOD(Neighbours, "one that was asleep is asleep at once, even if its port was down in between") {
    fall_asleep();
    image->set_port("roof", GENERATE(true, false), now);
    wait(1s);
    restart(GENERATE(0h, 100h));
    CHECK(of("A") == "asleep 0");
    CHECK(registers(247, power_register) == Words{0});
    wait(30s);
    CHECK(complete() == "1");
}

TEST_CASE_METHOD(Neighbours, "a restart by day serves the models with no power until it is read") {
    fall_asleep();
    const int watts = GENERATE(90, 1000);
    report("A", watts, "");
    restart(GENERATE(0h, 24h));
    for (const int unit : {1, 247}) {
        CHECK(exception(unit, 40070, 52) == 0);
        CHECK(registers(unit, power_register) == Words{0x8000});
    }
    CHECK(registers(1, 40094, 2) == Words{0x004C, 0x4B40});
    wait(2s);
    report("A", watts, "");
    CHECK(of("") == "online " + std::to_string(watts));
    CHECK(notices_with("is lost") == 0);
}

TEST_CASE_METHOD(Neighbours, "silence after a restart means what it would have meant without one") {
    report("B", 90, "");
    image->mark_all_unsaved();
    wait(1s);
    restart(1h);
    restart(1min);
    wait(30s);
    CHECK(of("A") == "lost null");
    CHECK(exception(1, power_register) == 0x0B);
    CHECK(notices_with("A is lost: it was producing when the gateway stopped") == 1);
    CHECK(of("B") == "asleep 0");
}

TEST_CASE_METHOD(Neighbours, "an inverter that does not wake with its neighbour is lost until it answers") {
    fall_asleep();
    wait(10h);
    repeat(3h, "A", 200, "");
    repeat(110min, "A", 2400, "");
    CHECK(of("B") == "asleep 0");
    SECTION("under a clear sky") { repeat(11min, "A", 2400, ""); }
    SECTION("with a cloud") {
        repeat(30min, "A", 100, "");
        repeat(11min, "A", 2400, "");
    }
    SECTION("with a restart") {
        image->mark_all_unsaved();
        wait({});
        restart();
        repeat(11min, "A", 2400, "");
    }
    CHECK(of("B") == "lost null");
    CHECK(complete() == "0");
    CHECK(notices_with("B is lost: it has stayed silent") == 1);
    report("A", 20, "");
    wait(8h);
    CHECK(of("A") == "asleep 0");
    CHECK(of("B") == "lost null");
    report("B", 20, "");
    wait(30s);
    CHECK(of("B") == "asleep 0");
}

TEST_CASE_METHOD(Neighbours, "an early dusk and a late dawn in the shade do not add up to a loss") {
    report("B", 20, "");
    repeat(100min, "A", 2400, "");
    report("A", 20, "");
    wait(8h);
    repeat(100min, "A", 2400, "");
    CHECK(of("B") == "asleep 0");
}

TEST_CASE_METHOD(Neighbours, "with nothing to compare it with, an inverter is lost after 24 hours of silence") {
    fall_asleep();
    const bool restless = GENERATE(false, true);
    for (int hour = 1; hour < 24; ++hour) {
        wait(1h);
        if (restless) {
            restart({}, -1h);
        }
    }
    wait(59min);
    CHECK(of("A") == "asleep 0");
    wait(1min);
    CHECK(of("A") == "lost null");
    CHECK(notices_with("A is lost: it has not answered for 24 hours") == 1);
}

TEST_CASE_METHOD(Neighbours, "the plant sleeps when all that answer say so") {
    fall_asleep();
    read("A", {{"ac_power", dec("0")}, {"state", "sleeping"}});
    CHECK(shown(device(""), "state") == "sleeping");
    CHECK(registers(247, 40108) == Words{2});
    read("B", {{"ac_power", dec("0")}, {"state", "standby"}});
    CHECK(shown(device(""), "state") == "standby");
}

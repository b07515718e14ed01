#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

using namespace tests;

namespace {

/// One inverter, at 10 kWh and 2 kW. The plant's figure must always be the same as its own.
struct Noon : Rig {
    Noon() {
        add("A");
        report("A", 2000, "5000", "10");
        repeat(130min, "A", 2000, "", "10");
    }

    void say(Duration duration, int watts, std::string_view figure) { repeat(duration, "A", watts, "", figure); }
    void dusk() { say(1min, 20, "10"); }
    [[nodiscard]] std::string both() const {
        return today("A") == today("") ? today("A") : today("A") + " but " + today("");
    }
};

} // namespace

TEST_CASE_METHOD(Noon, "today's energy stays through the night, and starts again on waking") {
    dusk();
    wait(9h);
    CHECK(both() == "10");
    say(1min, 0, "0");
    CHECK(both() == "0");
    say(10min, 300, "0.1");
    CHECK(both() == "0.1");
}

TEST_CASE_METHOD(Noon, "yesterday's figure is not shown for the 90 minutes that it lingers") {
    const int restart_at = GENERATE(-1, 0, 10, 40, 85);
    dusk();
    wait(9h);
    for (int minute = 0; minute < 90; ++minute) {
        if (minute == restart_at) {
            restart();
        }
        say(1min, minute < 20 ? 0 : minute * 2, "10");
        REQUIRE(both() == "0");
    }
    say(1min, 140, "0.3");
    CHECK(both() == "0.3");
}

TEST_CASE_METHOD(Noon, "yesterday's figure is not shown after a zero on waking") {
    dusk();
    wait(9h);
    say(2min, 0, "0");
    say(5min, 0, "10");
    say(3h, 100, "10");
    CHECK(both() == "0");
}

TEST_CASE_METHOD(Noon, "a lingering figure from a day that the gateway missed is not shown") {
    const char* missed = GENERATE("4", "17");
    restart(65h);
    say(30min, 20, missed);
    say(30min, 400, missed);
    CHECK(both() == "0");
    say(1min, 400, "0.3");
    CHECK(both() == "0.3");
}

TEST_CASE_METHOD(Rig, "the first figure ever, read at dawn, waits until it moves") {
    add("A");
    repeat(30min, "A", 20, "5000", "10");
    repeat(30min, "A", 400, "5000", "10");
    CHECK(today("A") == "null");
    repeat(1min, "A", 400, "5000", "0.3");
    CHECK(today("A") == "0.3");
    CHECK(today("") == "0");
}

TEST_CASE_METHOD(Rig, "a first figure that turns out to be yesterday's is taken back") {
    add("A");
    repeat(20min, "A", 400, "5000", "10");
    repeat(3min, "A", 400, "5000", "0.3");
    CHECK(today("A") == "0.3");
    CHECK(today("") == "0.3");
}

TEST_CASE_METHOD(Noon, "an inverter that answers all night begins its day once") {
    say(239min, 0, "10");
    CHECK(both() == "10");
    say(5h, 0, "10");
    CHECK(both() == "0");
    say(30min, 0, "0");
    say(1min, 50, "0.002");
    CHECK(both() == "0.002");
}

TEST_CASE_METHOD(Noon, "an inverter that restarts by day carries on from where it was") {
    if (GENERATE(false, true)) {
        restart(3min);
    }
    say(3min, 0, "0");
    CHECK(both() == "10");
    say(1min, 2000, "0.1");
    CHECK(both() == "10.1");
    wait(15h);
    say(1min, 0, "0.1");
    CHECK(both() == "0");
}

TEST_CASE_METHOD(Noon, "wrong figures by day are neither shown nor added") {
    const char* wrong = GENERATE("0", "9", "25", "6553.4");
    say(1min, 2000, "10.1");
    say(GENERATE(1min, 5min), 2000, wrong);
    CHECK(both() == "10.1");
    say(1min, 2000, "10.2");
    CHECK(both() == "10.2");
}

TEST_CASE_METHOD(Noon, "an afternoon out of sight is not taken for a night") {
    if (GENERATE(false, true)) {
        restart(6h);
    } else {
        wait(6h);
    }
    say(1min, GENERATE(20, 900), "19");
    CHECK(both() == "19");
}

TEST_CASE_METHOD(Noon, "hours at a limit of 0 W are not taken for a night") {
    for (int minute = 0; minute < 300; ++minute) {
        wait(1min);
        read("A", {{"ac_power", Decimal{}}, {"state", "producing"}, {"energy_today", dec("10")}});
    }
    say(1min, 2000, "10.1");
    CHECK(both() == "10.1");
}

TEST_CASE_METHOD(Noon, "a morning is not counted twice after a stop as long as a night") {
    say(5h, 0, "10");
    CHECK(both() == "0");
    say(3h, 2000, "10");
    say(1min, 2000, "10.1");
    CHECK(both() == "0.1");
}

TEST_CASE_METHOD(Noon, "a gateway that returns on a later day shows that day's figure") {
    const std::string figure = GENERATE("4", "17");
    restart(47h);
    // The power comes first, as it does where each value is a request of its own.
    report("A", 2000, "");
    say(1min, 2000, figure);
    CHECK(both() == figure);
}

TEST_CASE_METHOD(Noon, "a gateway that returns on a dim day shows the figure once it moves") {
    restart(47h);
    say(5min, 100, "4");
    say(1min, 100, "4.1");
    CHECK(both() == "4.1");
}

TEST_CASE_METHOD(Noon, "a gateway that returns at dusk does not carry that day into the next") {
    restart(55h);
    say(5min, 0, "4");
    wait(9h);
    say(5min, 0, "0");
    say(5min, 300, "0.1");
    CHECK(both() == "0.1");
}

TEST_CASE_METHOD(Noon, "a step of the wall clock begins no day") {
    step_clock(GENERATE(-24h * 365 * 50, 13h));
    if (GENERATE(false, true)) {
        restart();
    }
    say(1min, 2000, "10.1");
    CHECK(both() == "10.1");
}

TEST_CASE_METHOD(Noon, "a box that was off overnight and learns the time late begins a new day") {
    const char* figure = GENERATE("0", "10");
    dusk();
    restart(10h, -10h);
    say(1min, 20, figure);
    step_clock(10h);
    say(1min, 20, figure);
    CHECK(both() == "0");
}

TEST_CASE_METHOD(Noon, "a box that never learns the time does not add one day to the next") {
    restart(22h, -22h);
    say(3min, 2000, "4");
    CHECK(both() == "4");
}

TEST_CASE("within a day today's energy never falls or passes the truth, whatever single readings say") {
    check_property(
        [] {
            Noon rig;
            Decimal truth{10};
            for (int step = 0; step < 40; ++step) {
                const Decimal before = dec(rig.today("A"));
                if (below(8) == 0) {
                    rig.restart();
                }
                if (below(3) == 0) {
                    rig.say(1min, 2400, (below(2) == 0 ? Decimal{below(100), 1} : Decimal{40 + below(9000)}).str());
                    RC_ASSERT(dec(rig.both()) == before);
                }
                truth = truth + Decimal{below(5), 2};
                rig.say(1min, 2400, truth.str());
                RC_ASSERT(dec(rig.both()) == truth);
            }
        },
        60);
}

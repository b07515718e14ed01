#include "tests/mapping/control/bench.hpp"
#include "tests/support/property.hpp"

#include <algorithm>
#include <set>

using namespace tests;

TEST_CASE_METHOD(Bench, "nothing is written unasked or unchanged") {
    in_force = 70;
    read_back();
    CHECK(shown() == "70 off");
    CHECK(ask({}) == "unchanged");
    CHECK(victron(70) == "unchanged");
    wait(10min);
    restart(1h);
    wait(10min);
    CHECK(writes.empty());
}

TEST_CASE_METHOD(Bench, "the first write goes at once, and a burst collapses to its last value a minute later") {
    CHECK(set(50) == "applied");
    for (const int percent : {40, 30, 20}) {
        CHECK(set(percent) == "deferred");
    }
    wait(59s);
    CHECK(writes == Writes{50});
    wait(1s);
    CHECK(writes == Writes{50, 20});
    set(30);
    CHECK(set(20) == "unchanged");
    wait(1h);
    CHECK(writes == Writes{50, 20});
}

TEST_CASE_METHOD(Bench, "a request out of range, or for a silent inverter, is refused and not saved up") {
    CHECK(set(101) == "refused");
    CHECK(set(-1) == "refused");
    set(50);
    set(40);
    inverter.set_link(GENERATE(Link::asleep, Link::lost), now);
    CHECK(set(30) == "refused");
    wait(9h, 60s);
    wake();
    wait(10min);
    CHECK(writes == Writes{50});
    CHECK(shown() == "50 on");
}

TEST_CASE_METHOD(Bench, "a limit that is only remembered is no ground for a decision") {
    inverter.set("power_limit", Decimal{50}, now.steady, Quality::kept);
    CHECK(set(50) == "refused");
}

TEST_CASE("spacing and budget survive a restart, whatever the clock says, and the budget comes back in a day") {
    Bench bench{{.spacing = 10s, .writes_per_day = 2}};
    bench.set(50);
    bench.restart(2s);
    CHECK(bench.set(40) == "deferred");
    bench.wait(8s);
    bench.restart(GENERATE(60s, -400'000h));
    CHECK(bench.set(30) == "refused");
    bench.wait(23h, 60s);
    CHECK(bench.set(30) == "refused");
    bench.wait(1h, 60s);
    CHECK(bench.set(30) == "applied");
    CHECK(bench.writes == Writes{50, 40, 30});
}

TEST_CASE_METHOD(Bench, "Victron's repeated request is one write, which lapses 120 s after the last") {
    for (int second = 0; second < 3600; ++second) {
        wait(1s);
        victron(35);
    }
    CHECK(shown() == "35 on");
    wait(119s);
    CHECK(writes == Writes{35});
    wait(1s);
    CHECK(writes == Writes{35, 100});
    CHECK(shown() == "35 off");
    wait(1h);
    CHECK(writes.size() == 2);
}

TEST_CASE_METHOD(Bench, "a controller that wants something new every second stays within a day's budget") {
    for (int second = 0; second < 86'399; ++second) {
        set(10 + second % 83, 120s);
        wait(1s);
    }
    CHECK(writes.size() >= 50);
    CHECK(writes.size() <= 51);
}

TEST_CASE_METHOD(Bench, "evcc's two writes are read back, and only the second reaches the inverter") {
    modbus(40155, {60});
    CHECK(shown() == "60 off");
    CHECK(writes.empty());
    modbus(40159, {1});
    CHECK(shown() == "60 on");
    wait(1h);
    restart(10s);
    CHECK(shown() == "60 on");
    modbus(40155, {40});
    modbus(40159, {0});
    CHECK(shown() == "40 off");
    CHECK(writes == Writes{60, 40});
    wait(1min);
    CHECK(writes == Writes{60, 40, 100});
}

TEST_CASE_METHOD(Bench, "the revert time-out holds across a restart") {
    using Case = std::pair<std::chrono::seconds, std::chrono::seconds>;
    const auto [downtime, left] = GENERATE(Case{30s, 70s}, Case{1h, 1s}, Case{-400'000h, 120s});
    victron(35);
    wait(20s);
    restart(downtime);
    wait(left - 1s);
    CHECK(writes == Writes{35});
    wait(1s);
    CHECK(writes == Writes{35, 100});
}

TEST_CASE("a spent budget never blocks the end of a timed limit, however it is asked for") {
    Bench bench{{.writes_per_day = 1}};
    bench.victron(10);
    CHECK(bench.victron(20) == "refused");
    SECTION("by silence") { bench.wait(120s); }
    SECTION("by disabling it") { bench.modbus(40159, {0}); }
    SECTION("by asking for the full power") { bench.victron(100); }
    CHECK(bench.writes == Writes{10, 100});
    CHECK(bench.victron(10) == "refused");
}

TEST_CASE_METHOD(Bench, "a timed limit that runs out at night ends in the morning") {
    victron(35);
    inverter.set_link(Link::asleep, now);
    wait(9h, 60s);
    CHECK(writes == Writes{35});
    const bool forgotten = GENERATE(false, true);
    in_force = forgotten ? 100 : 35;
    wake();
    wait(1s);
    CHECK(writes == (forgotten ? Writes{35} : Writes{35, 100}));
}

TEST_CASE_METHOD(Bench, "a limit ends at what was there before it, never above an installer's own") {
    victron(100);
    in_force = 70;
    read_back();
    set(60);
    wait(1min);
    victron(35);
    wait(5min);
    CHECK(shown() == "60 on");
    ask({});
    CHECK(writes == Writes{60, 35, 60, 70});
}

TEST_CASE_METHOD(Bench, "a timed limit that overtakes a deferred release does not bring the old limit back") {
    set(60);
    ask({});
    victron(35);
    wait(5min);
    CHECK(writes == Writes{60, 35, 100});
}

TEST_CASE_METHOD(Bench, "a timed limit that runs out before its turn writes nothing") {
    set(60);
    set(35, 10s);
    wait(5min);
    CHECK(writes == Writes{60});
}

TEST_CASE_METHOD(Bench, "a lasting limit takes over from a timed one only when it has been written") {
    set(10, 30s);
    set(80);
    const bool lost_in_restart = GENERATE(false, true);
    if (lost_in_restart) {
        restart(5s);
    }
    wait(10min);
    CHECK(writes == Writes{10, lost_in_restart ? 100 : 80});
}

TEST_CASE_METHOD(Bench, "a declined write is not repeated, and does not read back as in force") {
    reply = Result::nack;
    victron(35);
    CHECK(shown() == "100 off");
    wait(10min);
    CHECK(writes == Writes{35});
}

TEST_CASE_METHOD(Bench, "a write whose answer was lost is still undone") {
    reply = Result::no_answer;
    victron(35);
    reply = Result::applied;
    SECTION("by its time-out") {}
    SECTION("by a request") { CHECK(set(100) == "queued"); }
    wait(2min);
    CHECK(writes == Writes{35, 100});
}

TEST_CASE_METHOD(Bench, "a reading from while a write was held up does not show what became of that write") {
    busy = true;
    victron(35);
    REQUIRE(next_write());
    now.steady += 30s;
    read_back();
    CHECK_FALSE(next_write());
    in_force = 35;
    governor.finish({Result::no_answer}, now.steady);
    busy = false;
    wait(2min);
    CHECK(writes == Writes{100});
}

TEST_CASE_METHOD(Bench, "an end that the inverter declines is tried ever more slowly, whatever the controller does") {
    set(35, 1s);
    reply = Result::nack;
    for (int i = 0; i < 3600; ++i) {
        wait(2s);
        set(35, 1s);
    }
    CHECK(writes.size() <= 12);
    reply = Result::applied;
    wait(1h);
    CHECK(in_force == 100);
}

TEST_CASE_METHOD(Bench, "a request that comes while the end is on the wire gets a time-out of its own") {
    victron(35);
    busy = true;
    wait(120s);
    REQUIRE(next_write());
    CHECK(victron(35) == "deferred");
    CHECK_FALSE(next_write());
    in_force = 100;
    read_back();
    governor.finish({Result::applied}, now.steady);
    busy = false;
    wait(120s);
    CHECK(writes == Writes{35, 35, 100});
}

TEST_CASE("whatever happens to timed limits, only what was asked is written, within the budget, and all of it ends") {
    check_property(
        [] {
            Bench bench{{.writes_per_day = 8}};
            std::set<std::int64_t> asked;
            for (int step = 0; step < 60; ++step) {
                const int percent = 25 * below(5);
                bench.reply = std::array{Result::nack, Result::no_answer, Result::applied}.at(
                    static_cast<std::size_t>(std::min(below(8), 2)));
                if (const int action = below(8); action == 0) {
                    bench.restart(1s * below(100));
                } else if (action == 1) {
                    bench.ask({});
                } else if (bench.set(percent, 1s + 1s * below(200)) != "refused") {
                    asked.insert(percent);
                }
                bench.wait(10s * below(12), 10s);
            }
            bench.reply = Result::applied;
            bench.wait(2h, 60s);
            RC_ASSERT(bench.in_force == 100);
            std::erase(bench.writes, 100);
            RC_ASSERT(bench.writes.size() <= 8U);
            RC_ASSERT(std::ranges::all_of(bench.writes, [&](std::int64_t write) { return asked.contains(write); }));
        },
        200);
}

// The limit that an installer has set, and the way back to it.
#include "tests/mapping/control/bench.hpp"
#include "tests/support/property.hpp"

#include <fmt/format.h>

using namespace tests;

namespace {

/// The latest of that kind.
std::string last(const Bench& bench, Result result) {
    const auto found = std::find_if(bench.reports.rbegin(), bench.reports.rend(),
                                    [&](const Report& one) { return one.outcome.result == result; });
    REQUIRE(found != bench.reports.rend());
    const Report& report = *found;
    return fmt::format("{} {}: {}", report.value, name_of(report.outcome.result), report.outcome.detail);
}

std::string last_result(const Bench& bench) { return last(bench, bench.reports.back().outcome.result); }

/// One of the three ways to ask, and the time for its write.
void ask_by(Bench& bench, const std::string& way, int percent) {
    if (way == "mqtt") {
        bench.mqtt(percent);
    } else if (way == "evcc") {
        bench.evcc(percent);
    } else {
        bench.victron(percent);
    }
    bench.wait(1min);
}

} // namespace

TEST_CASE_METHOD(Bench, "a timed limit returns to what the installer set a moment before it") {
    installer_sets(80);
    set(25, 10s);
    wait(11s);
    CHECK(writes == Writes{25, 80});
}

TEST_CASE_METHOD(Bench, "a request is not called unchanged on the strength of an old reading") {
    const std::string way = GENERATE("mqtt", "evcc", "victron");
    ask_by(*this, way, 25);
    ask_by(*this, way, 25);
    CHECK(last_result(*this) == "25 unchanged: ");
    installer_sets(80);
    reports.clear();
    ask_by(*this, way, 25);
    CHECK(name_of(reports.at(0).outcome.result) == "applied");
    ask_by(*this, way, 100);
    CHECK(writes == Writes{25, 25, 80});
}

TEST_CASE_METHOD(Bench, "no request lifts the installer's limit, and the result says so") {
    const std::string way = GENERATE("mqtt", "evcc", "victron");
    const int above = GENERATE(100, 90);
    installer_sets(80);
    ask_by(*this, way, above);
    CHECK(writes.empty());
    CHECK(last_result(*this) ==
          fmt::format("80 unchanged: {} % was asked for, but the inverter's own limit is 80 %", above));
    ask_by(*this, way, 25);
    if (GENERATE(false, true)) {
        restart(1s);
    }
    ask_by(*this, way, above);
    CHECK(last(*this, Result::applied).starts_with("80 applied: "));
    wait(1h);
    CHECK(writes == Writes{25, 80});
}

TEST_CASE_METHOD(Bench, "what the installer sets while our limit is in force outlasts its end") {
    const int theirs = GENERATE(10, 80);
    victron(25);
    wait(1s);
    installer_sets(theirs);
    SECTION("by its time-out") {}
    SECTION("across a restart") { restart(1min); }
    SECTION("by 100 %") { victron(100); }
    SECTION("by disabling it") { modbus(40159, {0}); }
    wait(1h);
    CHECK(writes == Writes{25});
    CHECK(in_force == theirs);
}

TEST_CASE_METHOD(Bench, "a deferred request goes by the limit at its turn") {
    mqtt(50);
    CHECK(mqtt(90) == "deferred");
    installer_sets(70);
    wait(1h);
    CHECK(writes == Writes{50});
    CHECK(last_result(*this).starts_with("70 unchanged"));
}

TEST_CASE_METHOD(Bench, "a limit that the inverter rounds is still ours to end") {
    reply = Result::unconfirmed;
    set(3, 120s);
    in_force = 10;
    reply = Result::applied;
    wait(3min);
    CHECK(writes == Writes{3, 100});
}

TEST_CASE_METHOD(Bench, "a controller's 100 % leaves the owner's limit in force") {
    const std::string way = GENERATE("evcc", "victron");
    ask_by(*this, "mqtt", 60);
    restart(1s);
    ask_by(*this, way, 100);
    CHECK(last_result(*this) == "60 unchanged: 100 % was asked for, but the owner's limit is 60 %");
    ask_by(*this, way, 25);
    ask_by(*this, way, 100);
    ask_by(*this, "mqtt", 100);
    CHECK(writes == Writes{60, 25, 60, 100});
}

TEST_CASE_METHOD(Bench, "nothing is written while the present limit cannot be read") {
    victron(25);
    wait(1min);
    readable = false;
    mqtt(50);
    CHECK(last_result(*this) == "50 refused: no reply");
    wait(10min);
    CHECK(writes == Writes{25});
    readable = true;
    wait(5s);
    CHECK(writes == Writes{25, 100});
}

TEST_CASE_METHOD(Bench, "a controller that repeats itself every second costs a reading every five") {
    const int percent = GENERATE(25, 100);
    for (int second = 0; second < 600; ++second) {
        wait(1s);
        victron(percent);
    }
    CHECK(looks >= 100);
    CHECK(looks <= 121);
}

TEST_CASE("a spent budget never blocks the return to the inverter's own limit, and that is the last write") {
    const std::string way = GENERATE("mqtt", "evcc", "victron");
    const int own = GENERATE(100, 80);
    Bench bench{{.writes_per_day = 2}};
    bench.installer_sets(own);
    for (const int percent : {50, 5, 100, 50, 100, 5}) {
        ask_by(bench, way, percent);
    }
    CHECK(bench.writes == Writes{50, 5, own});
    CHECK(last(bench, Result::refused).contains("refused: the budget of 2 writes"));
}

TEST_CASE("with the budget spent, a timed limit holds only for a controller that wants no more") {
    const int wanted = GENERATE(75, 2);
    Bench bench{{.writes_per_day = 2}};
    ask_by(bench, "victron", 50);
    ask_by(bench, "victron", 5);
    for (int second = 0; second < 600; ++second) {
        CHECK(bench.victron(wanted) == "refused");
        bench.wait(1s);
    }
    CHECK(bench.writes == (wanted > 5 ? Writes{50, 5, 100} : Writes{50, 5}));
}

TEST_CASE("a return that the inverter declines does not get round the budget") {
    Bench bench{{.spacing = 1s, .writes_per_day = 1}};
    bench.mqtt(50);
    bench.reply = Result::nack;
    for (int second = 0; second < 3600; ++second) {
        bench.mqtt(100);
        bench.wait(1s);
    }
    CHECK(bench.writes.size() <= 10);
}

TEST_CASE("whoever asks for whatever, nothing above the installer's limit is written, and 100 % returns to it") {
    check_property(
        [] {
            Bench bench{{.writes_per_day = 1 + below(20)}};
            int own = 100;
            for (int step = 0; step < 40; ++step) {
                const int percent = 20 * below(6);
                const std::size_t written = bench.writes.size();
                if (const int action = below(8); action == 0) {
                    bench.restart(1s * below(100));
                } else if (action == 1 && bench.in_force % 20 == 0) {
                    // Odd, so that it is never what a client has asked for.
                    own = 21 + 2 * step;
                    bench.in_force = own;
                    bench.wait(3s, 3s);
                } else if (action < 4) {
                    bench.mqtt(percent);
                } else if (action < 6) {
                    bench.evcc(percent);
                } else {
                    bench.victron(percent);
                }
                bench.wait(10s + 10s * below(12), 10s);
                RC_ASSERT(std::all_of(bench.writes.begin() + static_cast<int>(written), bench.writes.end(),
                                      [&](std::int64_t write) { return write <= own; }));
            }
            bench.mqtt(100);
            bench.wait(2min);
            RC_ASSERT(bench.in_force == own);
        },
        200);
}

#include "tests/support/catch.hpp"
#include "tests/support/export_laws.hpp"
#include "tests/support/sanitized.hpp"

namespace tests::house {
namespace {

Course stepping(double before, double at, double after) {
    return [=](double seconds) { return seconds < at ? before : after; };
}

/// The least and the greatest export during the next `time`.
mapping::Span exports_during(House& house, Gateway& gateway, Duration time) {
    mapping::Span span{house.exported(), house.exported()};
    gateway.run(time, [&] { span = {std::min(span.low, house.exported()), std::max(span.high, house.exported())}; });
    return span;
}

double rated_power(const House& house) {
    double sum = 0;
    for (const Inverter& inverter : house.inverters) {
        sum += inverter.rated;
    }
    return sum;
}

void check_settled(House& house, Gateway& gateway, Duration time = 60s) {
    const mapping::Span span = exports_during(house, gateway, time);
    CHECK(span.high <= house.export_limit + 0.01);
    CHECK(span.low >= house.export_limit - 0.04 * rated_power(house));
}

} // namespace

TEST_CASE("with a prompt meter, a load step settles within 8 s and stays within 4 % below the limit") {
    House house;
    house.export_limit = GENERATE(0, 600);
    house.inverters.resize(GENERATE(1U, 3U));
    const auto [before, after] = GENERATE(std::pair{300, 2300}, std::pair{2300, 300}, std::pair{4000, 3700},
                                          std::pair{150, 4300}, std::pair{4300, 150});
    CAPTURE(house.export_limit, house.inverters.size(), before, after);
    house.load = stepping(before, 120, after);
    Gateway gateway{house};
    gateway.run(128s);
    check_settled(house, gateway);
}

TEST_CASE("a late meter or a slow inverter makes the answer to a step later, and never makes it swing") {
    House house;
    house.meter_delay = GENERATE(200ms, 1500ms, 3000ms);
    house.meter_period = GENERATE(300ms, 1400ms, 5000ms);
    house.inverters.front().dead_time = GENERATE(0ms, 2000ms);
    house.inverters.front().full_swing = GENERATE(100ms, 20000ms);
    const bool rises = GENERATE(false, true);
    CAPTURE(house.meter_delay.count(), house.meter_period.count(), house.inverters[0].dead_time.count(),
            house.inverters[0].full_swing.count(), rises);
    house.load = rises ? stepping(400, 150, 2400) : stepping(2400, 150, 400);
    Gateway gateway{house};
    gateway.run(151s);
    const mapping::Span answer = exports_during(house, gateway, 45s);
    CHECK((rises ? answer.high <= 600 : answer.low >= 400));
    const int writes = house.inverters.front().writes;
    check_settled(house, gateway);
    CHECK(house.inverters.front().writes - writes <= 2);
}

TEST_CASE("a sound meter proves itself with the first raise, so that no test cut follows") {
    House house;
    house.inverters.front().watts = 5000;
    house.load = [](double) { return 1000.0; };
    house.meter = [&](double watts) { return house.seconds() > 1 ? std::optional{watts} : std::nullopt; };
    Gateway gateway{house};
    gateway.run(14s);
    check_settled(house, gateway, 5min);
}

TEST_CASE("a cut goes out with the first reading that shows export") {
    House house;
    house.load = stepping(2400, 120, 400);
    Gateway gateway{house};
    gateway.run(120s + house.meter_delay + house.inverters.front().command_time + 2 * tick);
    CHECK(house.inverters.front().limit <= 20);
}

TEST_CASE("an hour of cloud winds nothing up") {
    House house;
    house.inverters.front().sun = [](double seconds) { return seconds > 60 && seconds < 3600 ? 0.05 : 1.0; };
    Gateway gateway{house};
    gateway.run(30s);
    CHECK(exports_during(house, gateway, 3700s).high <= 600);
    check_settled(house, gateway);
}

TEST_CASE("an inverter whose 100 % is not its rated power is still held at the limit") {
    House house;
    house.inverters.front().gain = GENERATE(0.88, 1.15);
    house.load = [](double seconds) { return seconds > 60 && seconds < 120 ? 3500 : seconds < 180 ? 1500 : 3000; };
    Gateway gateway{house};
    gateway.run(188s);
    check_settled(house, gateway);
}

TEST_CASE("what a shaded inverter cannot give goes to the others, and comes back without export") {
    House house;
    house.inverters = {{.rated = 3000}, {.rated = 8000, .step = 0.1}};
    house.inverters.back().sun = stepping(0.05, 300, 1);
    house.load = [](double) { return 2400.0; };
    Gateway gateway{house};
    gateway.run(90s);
    check_settled(house, gateway, 400s);
}

TEST_CASE("an inverter that cannot be limited is counted") {
    House house;
    house.other = stepping(300, 120, 900);
    Gateway gateway{house};
    gateway.run(128s);
    check_settled(house, gateway);

    house.other = [](double) { return 250.0; };
    house.meter = [](double) { return std::nullopt; };
    gateway.run(10s);
    CHECK(house.production() == 350);
}

TEST_CASE("without fresh grid power, at start too, the output is safe at any load") {
    House house;
    house.load = [](double) { return 3000.0; };
    house.meter = [&](double watts) {
        return house.seconds() > 60 && house.seconds() < 120 ? std::optional{watts} : std::nullopt;
    };
    Gateway gateway{house};
    gateway.run(5s);
    CHECK(house.production() == 600);
    CHECK_FALSE(gateway.regulation.by_meter);
    gateway.run(65s);
    check_settled(house, gateway, 50s);
    gateway.run(9s);
    CHECK(house.production() == 600);
}

TEST_CASE("a lower limit of an installer or the owner wins, and the others make up for it") {
    House house;
    house.inverters.resize(2);
    house.load = [](double) { return 4400.0; };
    Gateway gateway{house};
    gateway.run(60s);
    SECTION("an installer's") { house.inverters.front().limit = house.inverters.front().obeyed = 20; }
    SECTION("the owner's") {
        gateway.throttles.front().request({mapping::Decimal{20}, {}, true}, {"mqtt", false}, gateway.online, house.now);
        gateway.run(1s);
    }
    gateway.run(30s, [&] { REQUIRE(house.inverters.front().limit <= 20); });
    check_settled(house, gateway);
}

TEST_CASE("an inverter that acknowledges its limit and ignores it is named, and the others make room") {
    House house;
    house.inverters.resize(2);
    house.inverters.front().dead_time = 24h;
    house.inverters.front().sun = [](double) { return 0.5; };
    house.load = [](double) { return 2400.0; };
    Gateway gateway{house};
    gateway.run(60s);
    CHECK(gateway.regulation.inverters.at("0").deaf());
    check_settled(house, gateway);
}

TEST_CASE("a meter that is reversed, one-way or frozen is named, and the limit holds without it") {
    House house;
    house.export_limit = GENERATE(0, 600);
    house.load = [](double seconds) { return std::fmod(seconds, 200) < 100 ? 400.0 : 300.0; };
    std::string named;
    SECTION("reversed") {
        house.meter = [](double watts) { return -watts; };
        named = "reversed";
    }
    SECTION("reversed, under a rising sun") {
        house.meter = [](double watts) { return -watts; };
        house.inverters.front().sun = [](double seconds) { return std::min(seconds / 1500, 1.0); };
        named = "reversed";
    }
    SECTION("0 for export") {
        house.meter = [](double watts) { return std::max(watts, 0.0); };
        named = house.export_limit > 0 ? "one-way" : "";
    }
    SECTION("frozen") {
        house.meter = [](double) { return 350.0; };
        named = "frozen";
    }
    SECTION("frozen after it has proved itself, with a little room left") {
        house.load = stepping(3000, 50, 500);
        house.meter = [&](double watts) { return house.seconds() < 75 ? watts : 150 - house.export_limit; };
        named = "frozen";
    }
    CAPTURE(house.export_limit, named);
    Gateway gateway{house};
    gateway.run(900s);
    CHECK(gateway.regulation.meter.trouble().contains(named));
    house.score = {};
    gateway.run(1800s);
    CHECK(house.score.over_wh < 1);
}

TEST_CASE("a reversed meter never runs the inverters up, whenever the load changes") {
    for (int change = 1; change < 70; change += 2) {
        House house;
        house.load = [=](double seconds) { return seconds < change ? 1000 : seconds < change + 40 ? 3000 : 200; };
        house.meter = [](double watts) { return -watts; };
        Gateway gateway{house};
        gateway.run(4s);
        CAPTURE(change);
        CHECK(exports_during(house, gateway, 200s).high < 3000);
        CHECK(house.exported() <= 600);
    }
}

TEST_CASE("a meter that has been turned the right way round is trusted again") {
    House house;
    house.load = [](double) { return 300.0; };
    house.meter = [&](double watts) { return house.seconds() < 600 ? -watts : watts; };
    Gateway gateway{house};
    gateway.run(590s);
    REQUIRE(gateway.regulation.meter.trouble().contains("reversed"));
    house.load = [](double) { return 2000.0; };
    gateway.run(65min);
    CHECK(gateway.regulation.meter.trouble().empty());
    check_settled(house, gateway);
}

TEST_CASE("on seeded days, less is lost than by either published law, and a sound meter is never blamed") {
    // A sanitizer has the time for one day.
    const auto [delay, seed] = GENERATE(
        take(sanitized ? 1 : 4, table<Duration, unsigned>({{200ms, 2}, {3000ms, 2}, {200ms, 1}, {3000ms, 1}})));
    CAPTURE(delay.count(), seed);
    House ours = seeded_day(seed, delay);
    Gateway gateway{ours};
    bool blamed = false;
    gateway.run(day_length, [&] { blamed = blamed || !gateway.regulation.meter.trouble().empty(); });
    CHECK_FALSE(blamed);
    for (const auto law : {opendtu_law, hoymiles_law}) {
        House theirs = seeded_day(seed, delay);
        theirs.run(day_length, law(theirs));
        CHECK(ours.score.sum() < theirs.score.sum());
    }
}

} // namespace tests::house

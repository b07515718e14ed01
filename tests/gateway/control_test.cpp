#include "tests/gateway/plant.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sanitized.hpp"

namespace gateway {
namespace {

/// Under a sanitizer a whole one would take minutes. The budget is spent within the first hour.
constexpr Duration a_day = tests::sanitized ? 2h : 24h;

int polls_left_alone() {
    ControlledPlant plant;
    plant.run(a_day, [] {});
    return plant.polls;
}

} // namespace

TEST_CASE_METHOD(ControlledPlant, "one request repeated every second for a day is one write") {
    run(a_day, [this] { control.request(serial, {Decimal{50}, 120s, true}, "test"); });
    CHECK(writes == 1);
    CHECK(limit() == Decimal{50});
    CHECK(polls > polls_left_alone() * 99 / 100);
    CHECK(saves <= a_day / 30s + 5);

    run(125s, [] {});
    CHECK(writes == 2);
    CHECK(limit() == Decimal{100});
}

TEST_CASE_METHOD(ControlledPlant, "a controller that changes its mind every second stays within the budget") {
    int second = 0;
    run(a_day - 1s, [&] { control.request(serial, {Decimal{10 + ++second % 77}, 120s, true}, "test"); });
    // The last limit lapses if the controller wants more than it for two minutes.
    CHECK(writes >= 50);
    CHECK(writes <= 51);
    CHECK(polls > polls_left_alone() * 99 / 100);

    run(125s, [] {});
    CHECK(limit() == Decimal{100});
    CHECK(writes == 51);
}

TEST_CASE_METHOD(ControlledPlant, "a limit that an installer has just set is read before anything is decided") {
    // As SolaX's document has it: control 12, function 12, and 80 as one word.
    const protocols::Bytes eighty{0xAA, 0x55, 0x01, 0x00, 0x00, 0x0A, 0x12, 0x12, 0x02, 0x00, 0x50, 0x01, 0x80};
    const auto installer_sets_80 = [&] {
        REQUIRE_FALSE(bus.hear(eighty, line.now()).empty());
        run(2s, [] {});
        REQUIRE(limit() != Decimal{80});
    };
    SECTION("a timed limit returns to it") {
        installer_sets_80();
        control.request(serial, {Decimal{25}, 10s, true}, "test");
        run(5s, [] {});
        CHECK(limit() == Decimal{25});
        run(10s, [] {});
        CHECK(limit() == Decimal{80});
        CHECK(writes == 2);
    }
    SECTION("100 % leaves it") {
        installer_sets_80();
        control.request(serial, {Decimal{100}, 120s, true}, "test");
        run(200s, [] {});
        CHECK(limit() == Decimal{80});
        CHECK(writes == 0);
    }
    SECTION("a repeat is no repeat any more") {
        control.command(serial, "power_limit", "25", false);
        run(61s, [] {});
        installer_sets_80();
        control.command(serial, "power_limit", "25", false);
        run(3s, [] {});
        CHECK(limit() == Decimal{25});
        CHECK(writes == 2);
    }
}

} // namespace gateway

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
    CHECK(writes == 50);
    CHECK(polls > polls_left_alone() * 99 / 100);
    CHECK(limit() < Decimal{100});

    run(125s, [] {});
    CHECK(limit() == Decimal{100});
}

} // namespace gateway

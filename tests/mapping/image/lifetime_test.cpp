#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

#include <utility>

using namespace tests;

namespace {

struct Counting : Rig {
    Counting() {
        add("A");
        report("A", 2000, "5000");
    }
};

Decimal number(const Rig& rig, const std::string& serial) {
    return rig.device(serial).number("energy_total").value_or(Decimal{});
}

/// Mostly the truth; else what waking and damage make of it.
Decimal misread(Decimal truth) {
    switch (below(12)) {
    case 0:
        return Decimal{};
    case 1:
        return truth - Decimal{*rc::gen::inRange(1, 40'000), 1};
    case 2:
        return truth + Decimal{*rc::gen::inRange(1000, 1'000'000)};
    default:
        return truth;
    }
}

} // namespace

TEST_CASE_METHOD(Counting, "zeros and low totals on waking are held back") {
    wait(10h);
    repeat(3h, "A", 2000, "0");
    CHECK(total("A") == "5000");
    repeat(3h, "A", 0, "4100");
    CHECK(total("A") == "5000");
    repeat(20min, "A", 100, "4100");
    CHECK(total("A") == "5000");
    report("A", 100, "5000.1");
    CHECK(total("A") == "5000.1");
    CHECK(notices_with("energy_total") == 0);
}

TEST_CASE_METHOD(Counting, "low totals on one morning after another do not add up to a reset") {
    for (int day = 0; day < 5; ++day) {
        wait(10h);
        repeat(15min, "A", 100, "4100");
        CHECK(total("A") == "5000");
        report("A", 100, "5000");
    }
}

TEST_CASE_METHOD(Counting, "a total does not jump by more than the inverter could have made") {
    repeat(1min, "A", 3000, "5001");
    CHECK(total("A") == "5000");
    repeat(5min, "A", 3000, "11553.6");
    CHECK(total("A") == "5000");
    report("A", 3000, "5000.3");
    CHECK(total("A") == "5000.3");
}

TEST_CASE_METHOD(Counting, "what was made during an outage is taken when it has held for five minutes") {
    if (GENERATE(false, true)) {
        restart(72h);
    } else {
        wait(72h);
    }
    report("A", 2000, "5102.4");
    CHECK(total("A") == "5000");
    repeat(5min, "A", 2000, "5060");
    CHECK(total("A") == "5000");
    repeat(1min, "A", 2000, "5060");
    CHECK(total("A") == "5060");
    CHECK(total("") == "5060");
}

TEST_CASE_METHOD(Counting, "a counter that moves in steps of ten minutes is followed, also across a restart") {
    repeat(9min, "A", 3000, "5000");
    repeat(1min, "A", 3000, "5000.5");
    CHECK(total("A") == "5000.5");
    restart(1min);
    report("A", 3000, "5001");
    CHECK(total("A") == "5001");
}

TEST_CASE_METHOD(Counting, "a reset or correction is accepted after 30 minutes of production, and logged") {
    const std::string to = GENERATE("0.1", "4000", "90000");
    repeat(30min, "A", 2000, to);
    CHECK(total("A") == "5000");
    repeat(1min, "A", 2000, to);
    CHECK(total("A") == to);
    CHECK(notices_with("energy_total goes from 5000 kWh to " + to + " kWh") == 1);
    restart();
    CHECK(total("A") == to);
}

TEST_CASE_METHOD(Counting, "a corrected total is an event, once, and one that catches up is none") {
    wait(72h);
    repeat(10min, "A", 2000, "5060");
    REQUIRE(total("A") == "5060");
    repeat(30min, "A", 2000, "4000");
    CHECK(corrections.empty());
    repeat(1h, "A", 2000, "4000");
    restart();
    repeat(1h, "A", 2000, "4000");
    REQUIRE(corrections.size() == 1);
    CHECK(corrections[0].first == "A");
    CHECK(corrections[0].second ==
          "energy_total goes from 5060 kWh to 4000 kWh; the inverter has insisted through 30 minutes of production");
}

TEST_CASE_METHOD(Rig, "a first-ever 0 or low total on waking does not become a baseline") {
    add("A");
    repeat(2h, "A", GENERATE(0, 2000), "0");
    repeat(4min, "A", 40, "12.8");
    CHECK(total("A") == "null");
    CHECK(total("") == "null");
    CHECK(registers(1, 40094, 2) == Words{0, 0});
    CHECK(registers(247, 40094, 2) == Words{0, 0});
    repeat(7min, "A", 40, "5000");
    CHECK(total("A") == "5000");
    CHECK(total("") == "5000");
}

TEST_CASE_METHOD(Rig, "operating hours rise no faster than time, and are unknown while they stay 0") {
    add("A", {"operating_hours"});
    for (const auto& [hours, expected] : {std::pair{0, "null"}, {700, "700"}, {710, "700"}, {701, "701"}}) {
        wait(20s);
        read("A", {{"ac_power", dec("2000")}, {"operating_hours", Decimal{hours}}});
        CHECK(shown(device("A"), "operating_hours") == expected);
    }
}

TEST_CASE_METHOD(Counting, "a total is published only when it is on disk") {
    saving = false;
    repeat(1min, "A", 2000, "5000.05");
    const Checkpoint checkpoint = image->take_checkpoint(now);
    repeat(1min, "A", 2000, "5000.1");
    CHECK(total("A") == "5000");
    image->confirm(checkpoint, now);
    CHECK(total("A") == "5000.05");
    CHECK(image->unsaved() == Image::Unsaved::routine);
}

TEST_CASE_METHOD(Counting, "a night gives the disk nothing to do but to note each hour of silence") {
    wait(1min);
    repeat(1min, "A", 0, "5000");
    saving = false;
    repeat(3h, "A", 0, "5000");
    CHECK(image->unsaved() == Image::Unsaved::nothing);
    wait(1min);
    disk.save(*image, now);
    wait(58min);
    CHECK(image->unsaved() == Image::Unsaved::nothing);
}

TEST_CASE_METHOD(Counting, "a step of the wall clock lets no jump through") {
    step_clock(24h * 365);
    if (GENERATE(false, true)) {
        restart();
    }
    repeat(5min, "A", 2000, "5500");
    CHECK(total("A") == "5000");
}

TEST_CASE_METHOD(Counting, "a box that learns the time after its start accepts what was made while it was off") {
    wait(15s);
    restart(72h, -72h);
    repeat(2min, "A", 2000, "5060");
    CHECK(total("A") == "5000");
    step_clock(72h);
    repeat(4min, "A", 2000, "5060");
    CHECK(total("A") == "5060");
    CHECK(total("") == "5060");
}

TEST_CASE("no total falls or passes the truth, whatever is misread and whenever the gateway crashes") {
    check_property(
        [] {
            Counting rig;
            rig.wait(15s);
            rig.saving = false;
            Decimal truth{5000};
            std::optional<Checkpoint> taken;
            bool written = false;
            for (int step = 0; step < 80; ++step) {
                const std::array before{number(rig, "A"), number(rig, "")};
                const int seconds = below(60);
                rig.wait(1s * seconds);
                truth = truth + Decimal{std::int64_t{seconds} * 800, 6};
                rig.read("A", {{"ac_power", Decimal{2880}}, {"energy_total", misread(truth)}});
                if (below(10) == 0) {
                    rig.restart({}, 1h * (below(200) - 100));
                    taken.reset();
                } else if (!taken) {
                    taken = rig.image->take_checkpoint(rig.now);
                    written = false;
                } else if (!std::exchange(written, true)) {
                    rig.disk.write(*taken);
                } else {
                    rig.image->confirm(*taken, rig.now);
                    taken.reset();
                }
                RC_ASSERT(number(rig, "A") >= before[0]);
                RC_ASSERT(number(rig, "") >= before[1]);
                RC_ASSERT(number(rig, "A") <= truth);
                RC_ASSERT(number(rig, "") == number(rig, "A"));
            }
            rig.saving = true;
            rig.image->mark_all_unsaved();
            rig.repeat(31min, "A", 2880, truth.str());
            RC_ASSERT(number(rig, "A") == truth);
        },
        100);
}

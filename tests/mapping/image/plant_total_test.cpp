#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

using namespace tests;

namespace {

/// One inverter that gives no rated power, and so may rise by 37.5 kWh an hour.
struct Unrated : Rig {
    Unrated() { image->introduce("roof", {.serial = "A"}, now); }

    /// A reading a minute of the true total plus `error`, while the truth rises with the power.
    void produce(Duration duration, int watts, Decimal error = {}) {
        for (; duration > Duration{}; duration -= 1min) {
            watt_minutes += watts;
            repeat(1min, "A", watts, (truth() + error).str());
            highest = std::max(highest, plant());
        }
    }
    [[nodiscard]] Decimal truth() const { return start + Decimal{watt_minutes / 6000, 1}; }
    [[nodiscard]] Decimal plant() const { return device("").number("energy_total").value_or(Decimal{}); }

    Decimal start{1500};
    std::int64_t watt_minutes = 0;
    Decimal highest;
};

/// Its first total has long been believed.
struct Established : Unrated {
    Established() {
        start = Decimal{1499};
        produce(1h, 1000);
    }
};

} // namespace

TEST_CASE_METHOD(Established, "three false readings are never published, after a night, after a gap or by day") {
    std::string glitch;
    SECTION("after a night") {
        wait(10h);
        glitch = "1800";
    }
    SECTION("after half an hour of silence") {
        wait(30min);
        glitch = "1512.8";
    }
    SECTION("by day") {
        repeat(14min, "A", 200, "1500");
        glitch = "1504";
    }
    repeat(3min, "A", 200, glitch);
    CHECK(total("A") == "1500");
    produce(2h, 1000);
    CHECK(total("A") == "1502");
    CHECK(total("") == "1502");
    CHECK(highest == Decimal{1502});
}

TEST_CASE_METHOD(Established, "a glitch that lasts long enough to be published leaves nothing behind") {
    const Decimal error = dec(GENERATE("0.9", "4", "12.8", "300", "90000", "-0.9", "-3", "-300", "-1499"));
    const bool restarted = GENERATE(false, true);
    INFO(error.str());
    wait(GENERATE(0h, 10h));
    if (GENERATE(false, true)) {
        produce(90min, 600, error);
    } else {
        repeat(90min, "A", 600, (truth() + error).str());
        watt_minutes += 90L * 600;
    }
    if (restarted) {
        restart(10s);
    }
    produce(1h, 600);
    CHECK(total("A") == "1501.5");
    CHECK(total("") == "1501.5");
}

TEST_CASE_METHOD(Established,
                 "a total that is too low for so long that it passes the old figure leaves nothing behind") {
    produce(5h, 6000, dec("-20"));
    produce(1h, 6000);
    CHECK(total("") == "1536");
}

TEST_CASE_METHOD(Established, "what was made while the total was stuck reaches the plant") {
    repeat(8h, "A", 10'000, "1500");
    restart();
    repeat(6min, "A", 100, "1580");
    CHECK(total("") == "1580");
}

TEST_CASE_METHOD(Unrated, "a false first total leaves nothing behind") {
    const std::string first = GENERATE("2000", "1504", "1500.8", "1490", "12.8", "429496729.5");
    repeat(3min, "A", 1000, first);
    CHECK(total("") == first);
    if (GENERATE(false, true)) {
        restart(10s);
    }
    produce(2h, 1000);
    CHECK(total("") == "1502");
}

TEST_CASE_METHOD(Established, "the false first total of an added inverter does not move the plant") {
    add("B");
    repeat(3min, "B", 1000, "2000");
    repeat(40min, "B", 1000, "880");
    CHECK(total("B") == "880");
    CHECK(total("") == "1500");
}

TEST_CASE_METHOD(Established,
                 "a new board in the inverter costs the plant neither its total nor what is made meanwhile") {
    const Decimal change = dec(GENERATE("-1500", "-700", "-5", "40000"));
    produce(9h, 1000, change);
    CHECK(device("A").number("energy_total") == Decimal{1509} + change);
    // All but the step in which the board's total first showed.
    CHECK(plant() >= dec("1508.9"));
    CHECK(highest <= Decimal{1509});
}

TEST_CASE_METHOD(Established, "the same impossible total, again and again, never reaches the plant") {
    for (int i = 0; i < 12; ++i) {
        repeat(40min, "A", 1000, "6553.5");
        CHECK(total("A") == "6553.5");
        CHECK(plant() == truth());
        produce(1h, 1000);
    }
    CHECK(highest == Decimal{1512});
    CHECK(plant() == Decimal{1512});
}

TEST_CASE_METHOD(Established, "a rise that the output explains is published at once, however large") {
    repeat(3h, "A", 12'000, "0");
    report("A", 12'000, "1536");
    CHECK(total("") == "1536");
}

TEST_CASE_METHOD(Established, "a rebase makes the plant's total the sum, from which it goes on") {
    add("B");
    report("B", 1000, "880");
    CHECK(total("") == "1500");
    CHECK(image->rebase());
    wait(1s);
    CHECK(total("") == "2380");
    restart();
    report("B", 1000, "880.1");
    CHECK(total("") == "2380.1");
}

TEST_CASE_METHOD(Established, "a rebase in the middle of a glitch is put right with it") {
    repeat(40min, "A", 1000, "6553.5");
    image->rebase();
    produce(1h, 1000);
    CHECK(total("") == "1501");
}

TEST_CASE_METHOD(Unrated, "with no total known there is nothing to rebase on") {
    CHECK_FALSE(image->rebase());
    wait(1s);
    CHECK(total("") == "null");
}

TEST_CASE("whatever false totals follow each other, the plant's ends at the truth") {
    check_property(
        [] {
            Established rig;
            for (int glitch = 0; glitch < 3; ++glitch) {
                constexpr std::array sizes{5, 30, 128, 3000, 12'000, 900'000};
                const int size = sizes.at(static_cast<std::size_t>(below(std::ssize(sizes))));
                rig.wait(5h * below(3));
                rig.produce(1min * below(45), 100 + 900 * below(4),
                            Decimal{size < 15'000 && below(2) == 0 ? -size : size, 1});
                if (below(4) == 0) {
                    rig.restart(1min * below(100));
                }
                rig.produce(20min * below(3), 1000);
            }
            rig.produce(40min, 1000);
            RC_ASSERT(rig.total("A") == rig.truth().str());
            RC_ASSERT(rig.total("") == rig.truth().str());
        },
        100);
}

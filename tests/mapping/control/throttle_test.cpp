#include "mapping/control/throttle.hpp"
#include "tests/support/catch.hpp"

namespace mapping {
namespace {

using namespace std::chrono_literals;

/// An inverter with a revert timer, which answers every turn at once.
struct Throttled {
    Throttled() { device.set_link(Link::online, {}); }

    void run(Duration time) {
        for (const Instant end = now + time; now < end; now += 1s) {
            limit = now >= reverts ? Decimal{100} : limit;
            if (const auto turn = throttle.next_turn(device, now)) {
                const auto found = readable ? std::optional{limit} : std::nullopt;
                const bool writes_now = turn->percent && is_same_limit(found.value_or(turn->expected), turn->expected);
                if (writes_now) {
                    ++writes;
                    limit = keep(*turn->percent);
                    reverts = turn->reverts_after > 0s ? now + turn->reverts_after : never;
                }
                throttle.finish({writes_now ? Result::applied : Result::deferred}, found, manner, now);
            }
        }
    }
    void restart(bool cleanly) {
        const LimitRecord record = throttle.record({now, {}}, cleanly);
        throttle = {};
        throttle.restore(record, {now, {}});
    }
    bool owner_asks(int percent) {
        return throttle.request({Decimal{percent}, {}, true}, {"mqtt", false}, device, now);
    }

    Device device{"A"};
    Throttle throttle;
    LimitManner manner{.wears = false, .reverts = true, .step = Decimal{1, 1}};
    std::function<Decimal(Decimal)> keep = [](Decimal percent) { return percent; };
    bool readable = true;
    Decimal limit{100};
    Instant now{};
    Instant reverts = never;
    int writes = 0;
};

} // namespace

TEST_CASE_METHOD(Throttled, "a throttle that nobody steers or asks writes nothing") {
    limit = Decimal{GENERATE(100, 70)};
    run(1h);
    restart(GENERATE(false, true));
    run(1h);
    CHECK(writes == 0);
}

TEST_CASE_METHOD(Throttled, "a limit that wears is never steered") {
    manner.wears = true;
    throttle.steer(Decimal{20});
    run(1h);
    CHECK(writes == 0);
    CHECK_FALSE(throttle.is_ready());
}

TEST_CASE_METHOD(Throttled, "a steered limit is renewed before the inverter's timer ends it") {
    readable = GENERATE(true, false);
    throttle.steer(Decimal{20});
    run(2s);
    for (int minute = 0; minute < 60; ++minute) {
        REQUIRE(limit == Decimal{20});
        REQUIRE(reverts > now + 60s);
        REQUIRE(reverts <= now + 120s);
        run(60s);
    }
    CHECK(writes <= 91);
}

TEST_CASE_METHOD(Throttled, "an installer's limit is never exceeded, not by the timer and not after a restart") {
    limit = Decimal{70};
    throttle.steer(Decimal{20});
    run(10s);
    CHECK((limit == Decimal{20} && reverts == never));
    restart(GENERATE(false, true));
    throttle.steer(GENERATE(std::optional{Decimal{95}}, std::optional<Decimal>{}));
    run(10min);
    CHECK((limit == Decimal{70} && reverts == never));
}

TEST_CASE_METHOD(Throttled, "a limit that is left by a crash is not taken for an installer's") {
    throttle.steer(Decimal{20});
    run(10s);
    restart(false);
    throttle.steer(Decimal{90});
    run(10s);
    CHECK(limit == Decimal{90});
}

TEST_CASE_METHOD(Throttled, "a write that the port's loss or a reload cuts off is not taken for an installer's limit") {
    manner.reverts = false;
    throttle.steer(Decimal{50});
    run(10s);
    throttle.steer(Decimal{20});
    REQUIRE(throttle.next_turn(device, now).value().percent == Decimal{20});
    limit = Decimal{GENERATE(20, 50)};
    throttle.finish({Result::no_answer, "the port went down"}, {}, {}, now);
    now += GENERATE(0min, 30min);
    throttle.steer(std::nullopt);
    run(10s);
    CHECK(limit == Decimal{100});
}

TEST_CASE_METHOD(Throttled, "a limit that was set while the gateway was stopped is an installer's") {
    throttle.steer(Decimal{20});
    run(10s);
    restart(true);
    limit = Decimal{50};
    throttle.steer(Decimal{90});
    run(10s);
    CHECK(limit == Decimal{50});
}

TEST_CASE_METHOD(Throttled, "a timed limit that is found at the start wins, and is left to end") {
    limit = Decimal{22};
    reverts = now + 100s;
    manner.timed = true;
    throttle.steer(Decimal{10});
    run(10s);
    throttle.steer(Decimal{90});
    run(10s);
    CHECK(limit == Decimal{22});
    run(130s);
    CHECK(limit == Decimal{90});
}

TEST_CASE_METHOD(Throttled, "an inverter that has forgotten its limit gets it again within seconds") {
    readable = GENERATE(true, false);
    throttle.steer(Decimal{20});
    SECTION("after a night that began right after a write") {
        run(2s);
        device.set_link(Link::asleep, {});
        run(1h);
        device.set_link(Link::online, {});
    }
    SECTION("after a restart that only its output shows") {
        run(6s);
        device.set("rated_power", Decimal{5000}, now);
        device.set("ac_power", Decimal{4700}, now);
    }
    limit = Decimal{100};
    run(2s);
    CHECK((limit == Decimal{20} && throttle.is_ready()));
}

TEST_CASE_METHOD(Throttled, "an inverter that rounds its limit is neither rewritten nor stuck low") {
    keep = [](Decimal percent) { return percent.rounded(0); };
    throttle.steer(Decimal{234, 1});
    run(30s);
    CHECK(writes == 1);
    throttle.steer(Decimal{806, 1});
    run(5s);
    CHECK(limit == Decimal{81});
}

TEST_CASE_METHOD(Throttled, "an inverter that acknowledges a limit and keeps its own is named") {
    keep = [](Decimal) { return Decimal{100}; };
    throttle.steer(Decimal{20});
    run(10min);
    CHECK(throttle.obstacle() == "it acknowledges 20 %, but keeps 100 %");
    CHECK(writes < 30);
    keep = [](Decimal percent) { return percent; };
    run(1min);
    CHECK((throttle.is_ready() && limit == Decimal{20}));
}

TEST_CASE_METHOD(Throttled, "the owner's limit outlasts the night, and yields to a lower one") {
    CHECK_FALSE(owner_asks(60));
    run(2s);
    throttle.take_reports();
    CHECK(owner_asks(60));
    run(10s);
    CHECK(throttle.take_reports() == std::vector<Report>{{"power_limit", "60", "mqtt", {Result::applied}}});
    limit = Decimal{100};
    run(15s);
    CHECK((limit == Decimal{60} && reverts == never));

    throttle.steer(Decimal{30});
    run(10s);
    owner_asks(80);
    run(10s);
    CHECK(throttle.take_reports().at(0).value == "80");
    CHECK(limit == Decimal{30});
}

TEST_CASE_METHOD(Throttled, "a controller's timed limit ends, and leaves the owner's") {
    run(2s);
    owner_asks(60);
    throttle.request({Decimal{25}, 30s, true}, {"scada"}, device, now);
    run(29s);
    CHECK(limit == Decimal{25});
    run(3s);
    CHECK(limit == Decimal{60});
}

} // namespace mapping

// Power limits on Modbus. Growatt's frame is from its document, and the SunSpec registers are from owners' captures.
#include "tests/profiles/bench.hpp"

#include <utility>

namespace tests {
namespace {

/// A recorded inverter that stores what is written, and remembers the requests.
struct Limited {
    Limited(const std::string& name, Recorded recorded, bool echo = false)
        : bench(one_device(name)), device(std::move(recorded)) {
        bench.bus.set_echo(echo);
        bench.add_script().intercept = [this](const Frame& request) { return answer(request); };
    }

    Bytes answer(const Frame& request) {
        if (profile::range_of(request)) {
            return device.answer(request);
        }
        writes.push_back(to_hex(modbus_protocol().codec->encode(request)));
        const ByteView data{request.data};
        device.put(Table::holding, static_cast<int>(big_endian(data.first(2))),
                   to_hex(data.subspan(request.function == 6 ? 2 : 5)));
        return rtu_frame(fmt::format("01 {:02X} {}", request.function, to_hex(data.first(4))));
    }

    CommandResult set(std::string_view percent, std::optional<Decimal> expected = {}) {
        if (bench.seen.inverters.empty()) {
            bench.start(30s);
        }
        Command command{.spec = &modbus_protocol().command("power_limit"),
                        .value = Decimal::parse(percent).value(),
                        .serial = bench.seen.one().identity.serial,
                        .expected = expected,
                        .reverts_after = expected ? 120s : 0s};
        return bench.carry_out(command);
    }

    Bench bench;
    Recorded device;
    std::vector<std::string> writes;
};

Recorded growatt_with_flag(std::string_view flag) {
    Recorded device = Recorded::of("growatt-v2");
    device.put(Table::holding, 2, flag);
    return device;
}

/// The SMA of the profile's first sample has model 123 at 40343.
Recorded sma() { return Recorded::of("sunspec"); }

/// The same with a Fronius's model 123: a limit of 100 in whole percent, a revert timer, no ramp, and not enabled.
Recorded fronius_controls() {
    Recorded device = sma();
    device.put(
        Table::holding, 40343,
        "00 7B 00 18 00 00 00 00 00 01 00 64 00 00 00 00 FF FF 00 00 03 E8 00 00 00 00 FF FF 00 00 80 00 00 00 80 00 "
        "00 00 00 00 FF FF 00 02 00 00 00 00 FF FD 00 00");
    return device;
}

} // namespace

TEST_CASE("a Growatt's limit is written with function 6, whose reply is neither an echo nor another master") {
    Limited growatt{"growatt-v2", growatt_with_flag("00 00"), GENERATE(false, true)};
    const CommandResult result = growatt.set("50", Decimal{100});
    CHECK(result.outcome.result == Result::applied);
    CHECK(growatt.writes == std::vector<std::string>{"01 06 00 03 00 32 F8 1F"});
    CHECK_FALSE(result.manner.value().wears);
    CHECK(growatt.bench.master().state() == BusState::polling);
    CHECK(growatt.bench.values().at("power_limit") == Value{Decimal{50}});
}

TEST_CASE("a Growatt whose memory flag is not known to be off is never steered, but takes a single limit") {
    Limited growatt{"growatt-v2", growatt_with_flag(GENERATE("00 01", "FF FF"))};
    CHECK(growatt.set("50", Decimal{100}).manner.value().wears);
    CHECK(growatt.writes.empty());
    CHECK(growatt.set("50").outcome.result == Result::applied);
    CHECK(growatt.set("50").outcome.result == Result::unchanged);
    CHECK(growatt.writes.size() == 1);
}

TEST_CASE("a limit that somebody has changed meanwhile is not overwritten") {
    Limited growatt{"growatt-v2", growatt_with_flag("00 00")};
    growatt.device.put(Table::holding, 3, "00 1E");
    CHECK(growatt.set("50", Decimal{100}).before == Value{Decimal{30}});
    CHECK(growatt.writes.empty());
    growatt.device.put(Table::holding, 3, "00 FF");
    CHECK(growatt.set("50", Decimal{100}).outcome.result == Result::applied);
}

TEST_CASE("model 123 is enabled once, and gets its revert time with every limit") {
    Limited inverter{"sunspec", fronius_controls()};
    CHECK(inverter.set("40", Decimal{100}).manner.value().reverts);
    inverter.set("25", Decimal{40});
    CHECK(inverter.writes == std::vector{to_hex(rtu_frame("01 10 9D 9C 00 05 0A 00 28 00 00 00 78 00 00 00 01")),
                                         to_hex(rtu_frame("01 10 9D 9C 00 03 06 00 19 00 00 00 78"))});
}

TEST_CASE("an SMA, which does not tell its limit, gets only the limit word") {
    Limited inverter{"sunspec", sma()};
    const CommandResult result = inverter.set("12.5", Decimal{100});
    CHECK((result.outcome.result == Result::applied && !is_known(result.before) && !result.manner.value().reverts));
    CHECK(inverter.writes == std::vector{to_hex(rtu_frame("01 10 9D 9C 00 01 02 04 E2"))});
}

TEST_CASE("an inverter whose profile has no limit gets no write") {
    Limited inverter{"sofar", Recorded::of("sofar")};
    CHECK(inverter.set("50").outcome.result == Result::refused);
    CHECK(inverter.writes.empty());
}

TEST_CASE("a meter that steers is read as fast as it allows, whatever the interval and during a slow command") {
    Bench bench{
        "interval: 30s, devices: [{address: 1, profile: sdm230, role: grid}, {address: 2, profile: growatt-v2}]"};
    bench.settings.driver.devices.is_urgent = [](const Identity& one) { return one.role == mapping::Role::grid; };
    bench.bus.add(simulated("sdm230", 1));
    bench.bus.add(simulated("growatt-v2", 2));
    bench.start(40s);
    const Instant from = bench.requests.back().time;
    std::optional<Result> result;
    for (const auto& [serial, device] : bench.seen.inverters) {
        if (device.identity.can_limit) {
            bench.master().submit(
                {.spec = &modbus_protocol().command("power_limit"), .value = Decimal{40}, .serial = serial},
                [&](const CommandResult& one) { result = one.outcome.result; });
        }
    }
    bench.run_for(60s);
    CHECK(result == Result::applied);
    Instant last = from;
    for (const Rig::Request& request : bench.requests) {
        if (request.time > from && request.frame.destination == 1) {
            REQUIRE(request.time - std::exchange(last, request.time) < 700ms);
        }
    }
    CHECK(last > from + 59s);
}

} // namespace tests

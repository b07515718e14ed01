// Expected values are those of the profiles' samples, which credit their owners.
#include "tests/profiles/bench.hpp"

#include <algorithm>

namespace tests {
namespace {

using enum Recorded::Manner;

/// A SolarEdge at base 0, followed by the Veris meter's models in place of its end mark.
Recorded solaredge_with_meter() {
    Recorded device = Recorded::of("sunspec", 1);
    device.registers.store({Table::holding, 121, 176},
                           Recorded::of("sunspec", 5).registers.bytes({Table::holding, 40002, 176}).value());
    return device;
}

TEST_CASE("every common model in a SunSpec chain starts a device, and SolarEdge's meter counts export as positive") {
    const auto [sign, watts] =
        GENERATE(table<std::string, std::string>({{"", "-6540"}, {", positive: import", "6540"}}));
    Bench bench{one_device("sunspec", ", role: grid" + sign)};
    bench.attach(solaredge_with_meter());
    bench.start(20s);
    check_values(bench.seen.inverters.at("7E1200A1").values, "ac_power=24767");
    check_values(bench.seen.inverters.at("4E4C0001").values, "energy_imported=906.63; ac_power=" + watts);
    CHECK(bench.seen.inverters.at("4E4C0001").identity.role == mapping::Role::grid);
    CHECK(bench.seen.inverters.at("7E1200A1").identity.kind == mapping::DeviceKind::inverter);
}

TEST_CASE("a SunSpec scale factor is read with its value every time") {
    Bench bench{one_device("sunspec")};
    Recorded& device = bench.attach(Recorded::of("sunspec", 1));
    bench.start(20s);
    device.registers = Recorded::of("sunspec", 2).registers;
    bench.run_for(6s);
    check_values(bench.values(), "ac_power=278; dc_power=282.23");
    device.put(Table::holding, 69 + 24, "0000 0000");
    device.put(Table::holding, 69 + 15, "8000");
    bench.run_for(6s);
    check_values(bench.values(), "energy_total=null; ac_power=null; ac_frequency=59.99");
}

TEST_CASE("a Fronius's zeros are no fault, and a chain that has moved is walked again") {
    Bench bench{one_device("sunspec")};
    Recorded& device = bench.attach(Recorded::of("sunspec", 4));
    bench.start(20s);
    check_values(bench.values(), "ac_power=70; pv1_power=65.95; pv2_power=absent");

    device.put(Table::holding, 40069,
               to_hex(Recorded::of("sunspec", 1).registers.bytes({Table::holding, 69, 54}).value()));
    bench.run_for(20s);
    check_values(bench.values(), "ac_power=24767; state=producing");
    CHECK(bench.seen.said("implausible") == 0);

    device.put(Table::holding, 40071, to_hex(Bytes(100)));
    device.put(Table::holding, 40069 + 38, "0007");
    bench.run_for(20s);
    check_values(bench.values(), "ac_power=null; state=unknown");
}

TEST_CASE("a Kostal needs no end mark, and its total may be negative") {
    Bench bench{one_device("sunspec")};
    Recorded device;
    device.registers.store({Table::holding, 40000, 121},
                           Recorded::of("sunspec", 1).registers.bytes({Table::holding, 0, 121}).value());
    device.put(Table::holding, 40004, ascii("KOSTAL    "));
    device.put(Table::holding, 40069 + 24, "FFFF D8F0");
    device.unknown = GENERATE(refuses, ignores, gives_zeros);
    bench.attach(device);
    bench.start(1min);
    check_values(bench.values(), "ac_power=24767; energy_total=10");
    CHECK(bench.seen.said("big-endian (SunSpec)") == 1);
}

TEST_CASE("a SunSpec meter at 50000 with a short model is read") {
    Bench bench{one_device("sunspec")};
    bench.attach(Recorded::of("sunspec", 6)).unknown = GENERATE(refuses, ignores);
    bench.start(1min);
    CHECK(bench.seen.one().identity.serial == "AH17000001");
    check_values(bench.values(), "ac_power=0; phases=3");
}

TEST_CASE("a Growatt that has its values only from 3000, and a GoodWe with the older map, are read there") {
    const auto manner = GENERATE(refuses, ignores, gives_zeros);
    for (const auto& [name, sample, expected] : {std::tuple{"growatt-v2", 1U, "ac_power=498.8; energy_total=14067.9"},
                                                 {"goodwe-dt", 4U, "ac_power=3561; model=GW25K-DT"}}) {
        Bench bench{one_device(name)};
        bench.attach(Recorded::of(name, sample)).unknown = manner;
        bench.start(2min);
        check_values(bench.values(), expected);
    }
}

TEST_CASE("a search recognises each simulated device, and only ever reads") {
    for (const auto& profile : gateway::profile_catalogue()) {
        INFO(profile->name);
        Bench bench{"protocol: modbus"};
        bench.add(simulated(profile->name, profile->address));
        bench.start();
        REQUIRE(bench.run_until_reporting(1, 1min));
        Notes notes = bench.seen.one().identity.notes;
        const bool alike = profile->name == "sdm230";
        CHECK(notes["profile"] == (alike ? "sdm120" : profile->name));
        CHECK(notes["candidates"] == (alike ? "sdm230" : ""));
        CHECK(bench.sent([](const Frame& f) { return (f.function != 3 && f.function != 4) || f.destination == 0; }) ==
              0);
    }
}

TEST_CASE("a search finds the speed, and then every address") {
    Bench bench{"protocol: modbus"};
    bench.add(simulated("sdm630", 3));
    bench.add(simulated("deye-string", 88));
    bench.add(simulated("em340", 239));
    bench.line.connect([&](ByteView bytes, Instant now) {
        const bool right = bench.master().format() == LineFormat{19200, Parity::even};
        return right ? bench.bus.hear(bytes, now) : VirtualLine::Bursts{};
    });
    bench.start();
    CHECK(bench.line.run_until([&] { return bench.master().progress().swept && bench.master().progress().live_read; },
                               2min));
    CHECK(bench.seen.reporting() == 3);
}

TEST_CASE("a device that no profile recognises gets no values, and its candidates are named") {
    Bench bench{"protocol: modbus, addresses: [1], baud: 9600"};
    Recorded& device = bench.attach(Recorded::of("sofar", 1));
    bench.start(2min);
    CHECK(bench.seen.inverters.empty());
    CHECK(bench.seen.said("the candidates are sofar;") == 1);

    device = Recorded::of("ddsu666", 2);
    device.unknown = gives_zeros;
    bench.start(2min);
    CHECK(bench.seen.inverters.empty());
    CHECK(bench.seen.said("write a profile for it") == 1);
}

TEST_CASE("a server that answers for every address is one device") {
    Bench bench{"protocol: modbus"};
    bench.add_script().intercept = [device = Recorded::of("ddsu666")](const Frame& request) mutable {
        device.address = request.destination;
        return device.answer(request);
    };
    bench.start(20min);
    CHECK(bench.seen.one().identity.serial == "bus-1");
}

TEST_CASE("a device is found behind a server that fails for every other address") {
    Bench bench{"protocol: modbus"};
    bench.add_script().intercept = [device = Recorded{Recorded::of("sdm630").registers, 60}](const Frame& request) {
        const Bytes failure = rtu_frame(fmt::format("{:02X} {:02X} 04", request.destination, 0x80 | request.function));
        return request.destination == device.address ? device.answer(request) : failure;
    };
    bench.start(2min);
    CHECK(bench.seen.one().identity.address == "60");
}

TEST_CASE("only the commands for people look for Modbus unasked, and that delays no other protocol's probe") {
    const auto times = [](bool tries_modbus) {
        Bench bench{"protocol: auto"};
        bench.settings.tries_modbus = tries_modbus;
        bench.start(1min);
        std::vector<Instant> sent;
        for (const Rig::Request& request : bench.requests) {
            if (!is_modbus_read(request.bytes)) {
                sent.push_back(request.time);
            }
        }
        CHECK((sent.size() < bench.requests.size()) == tries_modbus);
        return sent;
    };
    CHECK((times(true) == times(false)));

    Bench bench{"protocol: auto"};
    bench.settings.tries_modbus = true;
    bench.add(simulated("sdm630", 1));
    bench.start();
    CHECK(bench.run_until_reporting(1, 30s));
}

} // namespace
} // namespace tests

// Expected values are those of the profiles' samples, which credit their owners.
#include "tests/profiles/bench.hpp"
#include "tests/support/sanitized.hpp"

#include <algorithm>

namespace tests {
namespace {

using Texts = std::set<std::string>;
using enum Recorded::Manner;

TEST_CASE("each profile polls its first sample's device to that sample's values, and only ever reads") {
    const auto manner = GENERATE(refuses, ignores);
    for (const auto& profile : gateway::profile_catalogue()) {
        INFO(profile->name << (manner == refuses ? "" : ", silent for what it lacks"));
        Bench bench{one_device(profile->name)};
        bench.attach(Recorded::of(profile->name)).unknown = manner;
        bench.start();
        bench.line.run_until([&] { return bench.master().progress().live_read && bench.seen.reporting() > 0; }, 30min);
        REQUIRE(bench.seen.inverters.size() == 1);
        Values values = bench.values();
        values["serial"] = bench.seen.one().identity.serial;
        for (const auto& [point, value] : profile->samples.front().values) {
            INFO(point.name());
            CHECK(values[point] == value);
        }
        CHECK(bench.sent([](const Frame& frame) { return frame.function != 3 && frame.function != 4; }) == 0);
        CHECK(bench.seen.said("implausible") == 0);
    }
}

TEST_CASE("registers are merged into the fewest reads that the profile allows") {
    const std::vector<std::pair<std::string, Texts>> cases{
        {"sdm630", {"input registers 0 to 75"}},
        {"sdm72", {"input registers 0 to 57", "input registers 60 to 75"}},
        {"growatt-v1", {"input registers 0 to 40"}},
        {"ddsu666",
         {"holding registers 8192 to 8207", "holding registers 16384 to 16385", "holding registers 16394 to 16395"}},
    };
    for (const auto& [name, wanted] : cases) {
        Bench bench{one_device(name)};
        bench.add(simulated(name, 1));
        bench.start(2min);
        CHECK(bench.reads(at(1min)) == wanted);
    }
}

TEST_CASE("a read that is refused is split once, and costs no value") {
    Bench bench{one_device("sdm230")};
    Recorded& meter = bench.attach(Recorded::of("sdm230"));
    meter.unknown = gives_zeros;
    meter.largest_read = 60;
    bench.start(1min);
    check_values(bench.values(), "ac_power=234.97; energy_exported=32.714");
    CHECK(bench.reads(at(10s)).size() == 2);

    meter.largest_read = 10; // as if another edition had taken its place
    bench.run_for(1min);
    bench.seen.one().values.clear();
    bench.run_for(10s);
    check_values(bench.values(), "ac_power=234.97; energy_exported=32.714");
}

TEST_CASE("a register that was refused costs only its value, and is read once it is there") {
    Bench bench{one_device("em24")};
    Recorded& meter = bench.attach(Recorded::of("em24"));
    bench.start(1min);
    check_values(bench.values(), "ac_power=-1234.5; energy_exported=absent");
    CHECK(std::ranges::count(bench.reads(at(30s)), "input registers 92 to 93") == 0);
    meter.put(Table::input, 0x5C, "0064 0000");
    bench.run_for(16min);
    check_values(bench.values(), "energy_exported=10");
}

TEST_CASE("with no interval an SDM630 is asked as fast as it allows, and the power of an EM24 most often") {
    Bench bench{"interval: 0s, " + one_device("sdm630")};
    bench.add(simulated("sdm630", 1));
    bench.start(10s);
    bench.seen.reset_paces();
    bench.run_for(100s);
    // 165 bytes on the wire, the meter's 51 ms and its pause of 100 ms.
    CHECK(bench.seen.one().paces.at("ac_power").count > 0.98 * 100 / (0.172 + 0.051 + 0.1));
    CHECK(bench.seen.one().paces.at("energy_imported").longest_gap < 500ms);
    CHECK(bench.traffic.timeouts == 0);

    Bench slow{"interval: 0s, " + one_device("em24")};
    slow.add(simulated("em24", 1));
    slow.start(1min);
    CHECK(slow.seen.one().paces.at("ac_power").count > 5 * slow.seen.one().paces.at("ac_voltage_l1").count);
    CHECK(slow.seen.one().paces.at("ac_voltage_l1").longest_gap < 3s);
}

TEST_CASE("a slow device's pause is left to the others, even while it is greeted") {
    Bench bench{"interval: 0s, devices: [{address: 1, profile: sdm630}, {address: 2, profile: growatt-v2}]"};
    bench.add(simulated("sdm630", 1));
    bench.add(simulated("growatt-v2", 2));
    bench.start(1min);
    CHECK(bench.seen.reporting() == 2);
    CHECK(bench.traffic.timeouts == 0);
    CHECK(bench.seen.inverters.at("21000001").paces.at("ac_power").longest_gap < 700ms);
}

TEST_CASE("absent devices take at most a tenth of the bus's time, and are read when they come") {
    const auto readings = [](const std::string& others, const std::string& late) {
        Bench bench{"interval: 0s, devices: [{address: 1, profile: sdm630, pause: 0s}" + others + "]"};
        bench.attach(Recorded::of("sdm630")).unknown = gives_zeros;
        Faults& absent = bench.add(simulated(late, 2));
        absent.deaf = true;
        bench.start(1min);
        bench.seen.reset_paces();
        bench.run_for(sanitized ? 2min : 4min);
        const int count = bench.seen.one().paces.at("ac_power").count;
        absent.deaf = false;
        CHECK((others.empty() || bench.run_until_reporting(2, 6min)));
        return count;
    };
    const int alone = readings("", "sofar");
    CHECK(readings(", {address: 2, profile: growatt-v2}", "growatt-v2") >= 0.9 * alone);
    CHECK(readings(", {address: 2, profile: huawei-sun2000}", "huawei-sun2000") >= 0.9 * alone);
    CHECK(readings(", {address: 2, profile: sofar}, {address: 3}, {address: 4, profile: sunspec}", "sofar") >=
          0.9 * alone);
}

TEST_CASE("no device gives a power under another's profile, unless they share their registers") {
    const auto family = [](const std::string& name) {
        return name == "sdm120" ? "sdm230" : name == "sdm72" ? "sdm630" : name;
    };
    for (const auto& device : gateway::profile_catalogue()) {
        for (const auto& profile : gateway::profile_catalogue()) {
            for (const auto manner : {refuses, gives_zeros}) {
                if (family(device->name) == family(profile->name)) {
                    continue;
                }
                INFO(device->name << " as " << profile->name << (manner == refuses ? "" : ", with zeros"));
                Bench bench{one_device(profile->name, ", pause: 0s")};
                bench.attach(Recorded::of(device->name)).unknown = manner;
                bench.start();
                bench.line.run_until([&] { return bench.seen.reporting() + bench.seen.notices.size() > 0; }, 1min);
                bench.run_for(5s);
                CHECK(bench.seen.reporting() == 0);
                CHECK(bench.seen.said("does not fit the profile") == 1);
            }
        }
    }
}

TEST_CASE("an implausible value is withheld and explained once, NaN is unknown, and the others go on") {
    Bench bench{one_device("sdm630")};
    Recorded& meter = bench.attach(Recorded::of("sdm630"));
    meter.unknown = gives_zeros;
    bench.start(10s);
    meter.put(Table::input, 0x46, "459C 3000");
    meter.put(Table::input, 0x02, "7FC0 0000");
    bench.run_for(1min);
    check_values(bench.values(), "ac_frequency=null; ac_voltage_l2=null; ac_voltage_l1=228.01; ac_power=2908.53");
    CHECK(bench.seen.notices.size() == 1);
    CHECK(bench.seen.said("ac_frequency reads 4998 Hz, which is implausible") == 1);
}

TEST_CASE("a meter whose words are swapped gives nothing") {
    Bench bench{one_device("sdm630")};
    Recorded& meter = bench.attach(Recorded::of("sdm630"));
    meter.unknown = gives_zeros;
    for (int address = 0; address < 72; address += 2) {
        Bytes bytes = meter.registers.bytes({Table::input, address, 2}).value();
        std::ranges::rotate(bytes, bytes.begin() + 2);
        meter.put(Table::input, address, to_hex(bytes));
    }
    bench.start(2min);
    CHECK(bench.seen.inverters.empty());
    CHECK(bench.master().diagnosis().text.contains("values are implausible"));
}

TEST_CASE("a meter that shows export as import says so") {
    Bench bench{one_device("em340")};
    bench.attach(Recorded::of("em340")).put(Table::input, 0x1103, "0000");
    bench.start(10s);
    CHECK(bench.seen.said("set mode B") == 1);
}

TEST_CASE("a device is known by the configuration's name, else its own serial number, else its address") {
    Bench bench{"baud: 9600, stop_bits: 1, devices: [{address: 1, profile: sdm630, serial: mains, role: grid}, "
                "{address: 2, profile: sdm630, role: pv}, {address: 3, profile: ddsu666}]"};
    bench.add(simulated("sdm630", 1));
    bench.add(simulated("sdm630", 2));
    bench.add(simulated("ddsu666", 3));
    bench.start(20s);
    CHECK(bench.seen.inverters.at("mains").identity.role == mapping::Role::grid);
    CHECK(bench.seen.inverters.at("21000002").identity.role == mapping::Role::pv);
    CHECK(bench.seen.inverters.at("bus-3").identity.role == mapping::Role::other);
}

TEST_CASE("a device that wakes with a blank serial number keeps its name, after a restart too") {
    Bench bench{one_device("growatt-v1")};
    Recorded& device = bench.attach(Recorded::of("growatt-v1"));
    bench.start(20s);
    bench.faults.front().deaf = true;
    bench.run_for(5min);
    device.put(Table::holding, 23, to_hex(Bytes(10)));
    bench.faults.front().deaf = false;
    bench.seen.reset_paces();
    CHECK(bench.run_until_reporting(1, 20s));
    CHECK(bench.seen.one().identity.serial == "OP24990001");
    bench.remember();
    bench.start(20s);
    CHECK(bench.seen.one().identity.serial == "OP24990001");
}

TEST_CASE("on a slow, stalling, noisy link no value is wrong and no device changes its name") {
    const auto run = [](const SimulatedBus::Manner& manner, const SiteFaults& faults, bool echo) {
        SimulatedBus bus{modbus_protocol()};
        bus.add(simulated("ddsu666", 1));
        bus.add(simulated("em24", 2));
        bus.add(simulated("solax-mic", 3));
        bus.set_manner(manner);
        bus.set_echo(echo);
        auto site = std::make_unique<Site>(std::move(bus), faults, true);
        site->settings = bus_settings("interval: 1s, devices: [{address: 1, profile: ddsu666}, "
                                      "{address: 2, profile: em24}, {address: 3, profile: solax-mic}]");
        site->start();
        site->run_for(3min);
        return site;
    };
    const auto truth = run({}, {}, false);
    for (unsigned seed = 1; seed <= (sanitized ? 2 : 8); ++seed) {
        INFO("seed " << seed);
        const auto site =
            run({.piece = 4 + seed, .gap = 5ms * (seed % 4), .errors = 0.03, .damage = 0.03, .seed = seed},
                {.latency = 100ms * (seed % 5), .stall = 700ms * (seed % 4)}, seed % 2 == 0);
        CHECK(site->seen.reporting() == 3);
        CHECK(std::ranges::count(site->seen.states, BusState::yielding) == 0);
        int wrong = 0;
        for (const auto& [time, serial, reading] : site->seen.values) {
            const Value& right = truth->seen.inverters.at(serial).values.at(reading.point);
            const auto off = [&] { return (*number_in(reading.value) - *number_in(right)).to_double(); };
            const bool unknown = !is_known(reading.value) || reading.value == value_of(mapping::State::unknown);
            wrong += unknown || (reading.point.is_counter() ? std::abs(off()) < 1 : reading.value == right) ? 0 : 1;
        }
        CHECK(wrong == 0);
    }
}

} // namespace
} // namespace tests

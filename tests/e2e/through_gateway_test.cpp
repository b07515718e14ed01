// The commands for a port, while a gateway has it open.
#include "gateway/config/text_file.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <sys/stat.h>

namespace e2e {

TEST_CASE("read and scan and set go through the gateway that has the port and keep their guards") {
    const Simulator simulator{{"solax", "--clear-sky", "--speed", "0"}};
    const Gateway gateway{one_bus(simulator.port()) + "    capture: bus.txt\n  - port: /dev/no-such-adapter\n"};
    REQUIRE(gateway.logs("is online"));
    const auto writes = [&] {
        return occurrences(gateway::read_file(gateway.directory() / "bus.txt"), "> AA 55 01 00 00 0A 12");
    };
    struct stat socket{};
    REQUIRE(::stat((gateway.state() / "pvgate.sock").c_str(), &socket) == 0);
    CHECK((socket.st_mode & 0777) == 0660);

    const auto reading = pvgate({"read", simulator.port(), "--all", "--json"});
    CHECK(reading.err.contains("a running gateway has the port open"));
    CHECK(field(reading.out, "ac_power") == std::to_string(gateway.word(1, sunspec_watts)));
    CHECK(field(reading.out, "power_limit") == "100");
    const auto found = gateway.command({"scan", simulator.port()});
    CHECK((found.out.contains("protocol: solax") && found.out.contains("XMU152AA000001")));

    CHECK(pvgate({"set", simulator.port(), "power_limit", "20", "--dry-run"}).out ==
          "AA 55 01 00 00 0A 12 12 02 00 14 01 44\n");
    CHECK(pvgate({"set", simulator.port(), "power_limit", "101"}).status == 2);
    CHECK(pvgate({"set", simulator.port(), "grid_voltage_max", "260"}).err.contains("--installer"));
    CHECK(pvgate({"set", simulator.port(), "grid_voltage_max", "260", "--installer"}, "no\n")
              .out.contains("not confirmed"));
    CHECK(pvgate({"set", simulator.port(), "power_limit", "20", "--listen-only"}).out.contains("refused"));
    CHECK(pvgate({"set", simulator.port(), "power_limit", "20", "--serial", "OTHER"}).status == 2);
    CHECK(pvgate({"read", simulator.port(), "--protocol", "jfy"}).err.contains("a running gateway speaks solax"));
    CHECK(pvgate({"read", simulator.port(), "--baud", "1200"}).err.contains("leave out --baud"));
    CHECK(writes() == 0);

    CHECK(pvgate({"set", simulator.port(), "power_limit", "20"}).out ==
          "XMU152AA000001: power_limit from 100 % to 20 %: applied\n");
    CHECK(pvgate({"set", simulator.port(), "grid_voltage_max", "260", "--installer"}, "yes\n").status == 0);
    CHECK(eventually([&] { return writes() == 2; }));
    CHECK(gateway.logs("grid_voltage_max = 260 from pvgate set: applied"));
    CHECK(
        eventually([&] { return field(gateway.body("/api/events"), "detail") == "power_limit = 20 from pvgate set"; }));
    // This one is a limit only by its name. An event would be told within a second.
    CHECK(pvgate({"set", simulator.port(), "voltage_power_limit", "1", "--installer", "--yes"}).status == 0);
    CHECK(gateway.logs("voltage_power_limit = 1 from pvgate set: applied"));
    pause(1500ms);
    CHECK_FALSE(gateway.body("/api/events").contains("voltage_power_limit"));
    CHECK(occurrences(gateway.log(), "is online") == 1);
}

TEST_CASE("a gateway that only listens writes nothing for set and a serial server gets no second master") {
    const Simulator simulator{{"solax", "--logger", "2s", "--listen", std::to_string(reserve_port())}};
    const Gateway gateway{one_bus(simulator.port()) +
                          "    listen_only: true\n    capture: bus.txt\n    serials: {10: XMU152AA000001}\n"};
    REQUIRE(gateway.logs("is online"));
    CHECK(field(pvgate({"read", simulator.port(), "--json"}).out, "serial") == "XMU152AA000001");
    const auto refused = pvgate({"set", simulator.port(), "power_limit", "20"});
    CHECK(refused.status == 1);
    CHECK(refused.out.contains("refused"));
    CHECK_FALSE(gateway::read_file(gateway.directory() / "bus.txt").contains("> AA"));
}

} // namespace e2e

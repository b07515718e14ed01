#include "gateway/config/text_file.hpp"
#include "gateway/simulation/pty.hpp"
#include "gateway/system/socket.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>

namespace e2e {

TEST_CASE("wrong usage and a wrong configuration exit with 2 and say why") {
    const gateway::TemporaryDirectory directory;
    const std::string file = directory.path() / "pvgate.yaml";
    write_file(file, "buses:\n  - port: /dev/ttyUSB0\n    intervall: 5s\n");
    const std::string typo = file + R"(:3: unknown key "intervall" in buses[0]; did you mean "interval"?)";
    const std::vector<std::pair<Words, std::string>> cases{
        {{"check", "-c", file}, typo},
        {{"run", "-c", file}, typo},
        {{"check", "-c", file + ".missing"}, "no such file"},
        {{"run"}, "give a port"},
        {{"run", "/dev/null", "--baud", "9601"}, "--baud: "},
        {{"frobnicate"}, "frobnicate"},
        {{"simulate", "solex"}, R"(did you mean "solax")"},
        {{"decode", "no hex here"}, "found no hex"},
        {{"set", "/dev/null", "power_limit", "101"}, "power_limit takes 0 to 100 %"},
        {{"set", "/dev/null", "power_limt", "50"}, R"(did you mean "power_limit")"},
        {{"set", "/dev/null", "grid_voltage_max", "260"}, "add --installer"},
    };
    for (const auto& [arguments, message] : cases) {
        const auto result = pvgate(arguments);
        INFO(result.err);
        CHECK(result.status == 2);
        CHECK(result.err.contains(message));
        CHECK(result.out.empty());
    }
    write_file(file, "buses:\n  - port: /dev/ttyUSB0\n");
    CHECK(field(pvgate({"check", "-c", file, "--json"}).out, "valid") == "true");
    CHECK(pvgate({"--version"}).out == "pvgate " PVGATE_VERSION "\n");
    CHECK(pvgate({"read", "/dev/null"}).err.contains("/dev/null: not a serial device"));
}

TEST_CASE("a guess at the encoding of a name or a password is told with its line") {
    const gateway::TemporaryDirectory directory;
    const std::string file = directory.path() / "pvgate.yaml";
    const std::string secret = directory.path() / "secret";
    const auto remarks = [&](const std::string& name, const std::string& password) {
        write_file(file, "buses:\n  - port: /dev/ttyUSB0\n    name: " + name + "\nhttp: {password_file: secret}\n");
        write_file(secret, password);
        const auto result = pvgate({"check", "-c", file});
        CHECK(result.status == 0);
        return result.err;
    };
    const std::string south = "\xDE\xE3"; // Юг in Windows-1251
    CHECK(remarks(south, "Юг").contains(file + ":3: this is not UTF-8, and is read as Windows-1252"));
    CHECK(remarks("Юг", south).contains(secret + ":1: this is not UTF-8"));
    CHECK_FALSE(remarks("Юг", "\xFF\xFE\x2E\x04\x33\x04").contains("UTF-8"));
}

TEST_CASE("scan prints a configuration that runs") {
    const Simulator simulator{{"solax", "--model", "x1-boost", "--count", "2", "--echo", "--listen", "0"}};
    const auto scan = pvgate({"scan", simulator.port()});
    REQUIRE(scan.status == 0);
    CHECK(scan.err.contains("searching the solax bus"));
    CHECK(scan.out.contains("protocol: solax"));
    CHECK(occurrences(scan.out, "  \"XB3362AA") == 2);
    const Gateway gateway{scan.out};
    CHECK(gateway.serves(255, 3, 2));
}

TEST_CASE("a capture of a reading is decoded and replayed as the same inverter") {
    const gateway::TemporaryDirectory directory;
    const std::string capture = directory.path() / "bus.txt";
    const Wire wire{solax(captures::solax_live_50, false)};
    const auto first = pvgate({"read", wire.port(), "--all", "--capture", capture});
    REQUIRE(first.status == 0);
    for (const char* text : {" 238.9 V\n", " 2398.3 kWh\n", " 287.5 V\n", " XMU062AA000001\n"}) {
        CHECK(first.out.contains(text));
    }
    CHECK(pvgate({"decode", capture}).out.contains(" 49.92 Hz\n"));

    const Simulator replay{{"--replay", capture}};
    const auto second = pvgate({"read", replay.port(), "--json"});
    CHECK(is_json(second.out));
    CHECK(field(second.out, "serial") == solax_serial);
    CHECK(field(second.out, "ac_power") == "555");
}

TEST_CASE("read --all asks a JFY its queries") {
    const Wire wire{[suntree = jfy_suntree()](const std::string& request) {
        return request.starts_with("A5 A5 01 02 31 4B") ? "A5 A5 02 01 31 B4 02 12 34 FD 86 0A 0D" : suntree(request);
    }};
    const auto reading = pvgate({"read", wire.port(), "--protocol", "jfy", "--all", "--json"});
    CHECK(field(reading.out, "ac_voltage_l3") == "244.8");
    CHECK(field(reading.out, "query_versions") == "12 34");
    CHECK(field(reading.out, "query_clock") == "null");
}

TEST_CASE("decode takes hex as people paste it") {
    const auto dotted =
        pvgate({"decode", "--json"},
               "[12:01:02][D][uart]: 7e.ff.03.12.03.00.02.0a.81.c8.0d.40.01.02.47.00.0e.27.07.31.75.7e (22)\n" +
                   std::string{captures::solax_live_56} + "\n");
    CHECK(is_json(dotted.out));
    CHECK(field(dotted.out, "energy_total") == "120000");
    CHECK(field(dotted.out, "ac_power") == "248");
    CHECK(
        pvgate({"decode", "0xAA,0x55,0x01,0x00", "0x00,0x0A,0x11,0x02,0x00,0x01,0x1D"}).out.contains("solax: request"));
    const auto damaged = pvgate({"decode", "AA 55 01 00 00 0A 11 02 00 01 1C"});
    CHECK(damaged.status == 1);
    CHECK(damaged.out.contains("solax: rejected: checksum"));
}

TEST_CASE("when nothing is found the tools say what was heard") {
    const Wire silent{{}};
    Wire noisy{{}};
    noisy.set_noise(true);
    Process first{{PVGATE_BINARY, "scan", silent.port()}};
    Process second{{PVGATE_BINARY, "read", noisy.port()}};
    CHECK(first.wait() == 1);
    CHECK(first.err().contains("nothing heard; inverters are silent in the dark"));
    CHECK(second.wait() == 1);
    INFO(second.err());
    CHECK(second.err().contains("bytes heard but no valid frame"));
}

TEST_CASE("set shows old and new and writes only when it is confirmed") {
    const gateway::TemporaryDirectory directory;
    const std::string capture = directory.path() / "bus.txt";
    const Simulator simulator{{"solax"}};
    const auto set = [&](Words words, std::string_view input = "") {
        words.insert(words.begin(), {"set", simulator.port(), "--protocol", "solax", "--serial", "XMU152AA000001",
                                     "--capture", capture});
        return pvgate(words, input);
    };
    const auto writes = [&] { return occurrences(gateway::read_file(capture), "> AA 55 01 00 00 0A 12"); };
    const auto rehearsal = set({"grid_voltage_max", "260", "--installer", "--dry-run"});
    CHECK(rehearsal.out == "AA 55 01 00 00 0A 12 05 02 0A 28 01 55\n");
    const auto declined = set({"grid_voltage_max", "260", "--installer"}, "no\n");
    CHECK(declined.status == 1);
    CHECK(declined.err.contains("grid_voltage_max from 287.5 V to 260 V"));
    CHECK(writes() == 0);

    CHECK(set({"grid_voltage_max", "260", "--installer"}, "yes\n").out.ends_with(": applied\n"));
    const std::string again = set({"grid_voltage_max", "260", "--installer", "--yes", "--json"}).out;
    CHECK(field(again, "result") == "unchanged");
    CHECK(field(again, "reason") == "null");
    CHECK(set({"reactive_power_setpoint", "-100", "--installer", "--yes"}).status == 0);
    CHECK(set({"power_limit", "50"}).status == 0);
    CHECK(writes() == 3);
    CHECK(pvgate({"set", "--list"}).out.contains("the document gives no range"));
}

TEST_CASE("a port gets its protocol's format or the one that is set") {
    const gateway::Pty first;
    const gateway::Pty second;
    const gateway::Pty third;
    const Gateway gateway{one_bus(first.path, "comlynx") +
                          fmt::format("  - {{port: {}, protocol: jfy, baud: 2400, parity: odd, stop_bits: 2}}\n"
                                      "  - {{port: {}, rs485: true}}\n",
                                      second.path, third.path)};
    // A pty keeps the kind of parity, but not whether it is on.
    const auto format_of = [](const gateway::Pty& pty) {
        termios mode{};
        ::tcgetattr(pty.slave.get(), &mode);
        return mode.c_cflag & (CBAUD | PARODD | CSTOPB);
    };
    CHECK(eventually([&] { return format_of(first) == B19200 && format_of(second) == (B2400 | PARODD | CSTOPB); }));
    CHECK(gateway.logs(third.path + ": its driver has no RS485 mode"));
}

TEST_CASE("a listen-only bus sends nothing and takes values from a logger's traffic") {
    const gateway::Pty pty;
    const Broker broker;
    const Gateway gateway{one_bus(pty.path, "auto") +
                          "    listen_only: true\ninverters:\n  XMU062AA000001: {control: power}\n" + broker.section()};
    REQUIRE(eventually([&] {
        for (const auto frame : {captures::solax_read_identity, captures::solax_identity, captures::solax_read_live,
                                 captures::solax_live_50}) {
            const auto bytes = protocols::hex_in(frame);
            REQUIRE(::write(pty.master.get(), bytes.data(), bytes.size()) > 0);
            pause(50ms);
        }
        return gateway.word(1, sunspec_watts) == 555;
    }));
    REQUIRE(broker.shows("pvgate/pvgate/status", "", "online"));
    broker.publish(solax_topics + "set/power_limit", "50");
    CHECK(broker.shows(solax_topics + "result", "reason", "the bus is listen-only"));
    CHECK_FALSE(gateway::is_ready(pty.master.get(), POLLIN, 1s));
}

TEST_CASE("variables alone configure a bus and a broker and systemd hears of it") {
    const gateway::TemporaryDirectory directory;
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    sockaddr_un name{AF_UNIX, {}};
    (directory.path() / "notify").string().copy(name.sun_path, sizeof name.sun_path - 1);
    const gateway::Fd systemd{::socket(AF_UNIX, SOCK_DGRAM, 0)};
    REQUIRE(::bind(systemd.get(), reinterpret_cast<sockaddr*>(&name), sizeof name) == 0);
    Process process{{PVGATE_BINARY, "run"},
                    {"PVGATE_PORT=" + wire.port(), fmt::format("PVGATE_MQTT_URL=mqtt://127.0.0.1:{}", broker.port()),
                     "PVGATE_MODBUS=off", "PVGATE_HTTP=off", "STATE_DIRECTORY=" + directory.path().string(),
                     std::string{"NOTIFY_SOCKET="} + name.sun_path}};
    for (const std::string_view wanted : {"READY=1", "WATCHDOG=1"}) {
        std::array<char, 64> message{};
        REQUIRE(gateway::is_ready(systemd.get(), POLLIN, 30s));
        REQUIRE(::read(systemd.get(), message.data(), message.size() - 1) > 0);
        CHECK(message.data() == wanted);
    }
    CHECK(broker.shows(solax_topics + "state", "ac_power", "555"));
    CHECK(std::filesystem::exists(directory.path() / "pvgate.db"));
    CHECK(process.stop() == 0);
}

TEST_CASE("status says so when no gateway is running") {
    Gateway gateway{one_bus("/dev/null/none")};
    CHECK(eventually([&] { return gateway.command({"status"}).out.contains("down"); }));
    CHECK(is_json(gateway.command({"status", "--json"}).out));
    gateway.process().stop(SIGKILL);
    const Finished stopped = gateway.command({"status"});
    CHECK((stopped.status == 1 && stopped.err.contains("no gateway is running")));
    gateway.start();
    CHECK(eventually([&] { return gateway.command({"status"}).status == 0; }));
}

} // namespace e2e

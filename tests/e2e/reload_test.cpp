#include "gateway/system/socket.hpp"
#include "tests/e2e/rig/gateway.hpp"

namespace e2e {
namespace {

/// For SunSpec's W of unit 1.
constexpr std::string_view watts_request = "00 01 00 00 00 06 01 03 9C 94 00 01";

bool is_answered(Socket& client) { return client.ask(watts_request).starts_with("00 01 00 00 00 05 01 03 02"); }

} // namespace

TEST_CASE("a reload renames and adds and removes while the other bus and the clients go on") {
    const Wire roof{solax(captures::solax_live_50)};
    const Wire barn{jfy_suntree()};
    const Broker broker;
    Gateway gateway{one_bus(roof.port()) + broker.section()};
    REQUIRE(broker.shows(solax_topics + "state", "energy_total", "2398.3"));
    Socket client{gateway.modbus_port};
    REQUIRE(is_answered(client));

    const std::string second =
        fmt::format("  - {{name: barn, port: {}, protocol: jfy, offline_after: 6s}}\n", barn.port());
    const std::string names = fmt::format("inverters: {{{}: {{name: Shed}}}}\n", solax_serial);
    gateway.configure(one_bus(roof.port()) + second + names + broker.section());
    const auto done = gateway.command({"reload"});
    CHECK(done.status == 0);
    CHECK(done.out.ends_with("is reloaded; started afresh: the bus barn.\n"));
    CHECK(broker.shows(solax_topics + "state", "name", "Shed"));
    CHECK(eventually([&] {
        return broker.last("homeassistant/sensor/pvgate_pvgate_XMU062AA000001/ac_power/config").contains("\"Shed\"");
    }));
    CHECK(broker.shows("pvgate/pvgate/58100000000001/state", "link", "online"));
    CHECK(is_answered(client));

    gateway.configure(one_bus(roof.port()) + fmt::format("inverters: {{{}: {{unit: 2}}}}\n", solax_serial) +
                      broker.section());
    CHECK(gateway.command({"reload"}).status == 0);
    CHECK(broker.shows("pvgate/pvgate/58100000000001/availability", "", "offline"));
    CHECK(broker.shows(solax_topics + "info", "unit", "2"));
    CHECK(gateway.logs("58100000000001: moves from Modbus unit 2"));
    CHECK(gateway.word(2, sunspec_watts) > 0);
    CHECK(eventually([&] { return std::ranges::count(gateway.process().open_files(), barn.device()) == 0; }));

    CHECK(occurrences(gateway.log(), "roof: listening") == 1);
    CHECK(broker.heard("pvgate/pvgate/status").size() == 1);
    for (const Received& state : broker.heard(solax_topics + "state")) {
        CHECK(field(state.payload, "link") == "online");
    }
    CHECK(field(broker.last(solax_topics + "state"), "energy_total") == "2398.3");
}

TEST_CASE("a reload that cannot be done is refused with status 2 and changes nothing") {
    const Wire roof{solax(captures::solax_live_50)};
    const std::uint16_t modbus = reserve_port();
    const std::uint16_t http = reserve_port();
    const gateway::TemporaryDirectory state;
    const auto settings = [&](int modbus_port, int http_port, const std::string& more = "") {
        return one_bus(roof.port()) + fmt::format("state_dir: {}\nmodbus: {{listen: {}}}\nhttp: {{listen: {}}}\n{}",
                                                  state.path().string(), modbus_port, http_port, more);
    };
    Gateway gateway{settings(modbus, http), {"PVGATE_MODBUS=", "PVGATE_HTTP=", "PVGATE_STATE_DIR="}};
    REQUIRE(gateway.logs("is online"));
    Socket client{modbus};
    const gateway::Fd taken = gateway::must_listen({"127.0.0.1", gateway.modbus_port}, "");
    const std::string rename = fmt::format("inverters: {{{}: {{name: Shed}}}}\n", solax_serial);
    std::string elsewhere = settings(modbus, http, rename);
    elsewhere.insert(elsewhere.find("\nmodbus"), "/elsewhere");
    const std::vector<std::pair<std::string, std::string>> faults{
        {settings(modbus, http, rename + "intervall: 3s"), "unknown key \"intervall\""},
        {settings(modbus, http, rename + "mqtt: ["), "not valid YAML"},
        {"", "no bus is given"},
        {settings(gateway.modbus_port, gateway.http_port, rename), "modbus.listen"},
        {settings(modbus, gateway.modbus_port, rename), "http.listen"},
        {elsewhere, "state_dir cannot change"},
    };
    for (const auto& [text, cause] : faults) {
        gateway.configure(text);
        const auto refused = gateway.command({"reload"});
        CAPTURE(text, refused.err);
        CHECK(refused.status == 2);
        CHECK(refused.err.contains(cause));
        CHECK(is_answered(client));
        Socket newcomer{modbus};
        CHECK(is_answered(newcomer));
        CHECK(pvgate({"health", "--http", std::to_string(http)}).status == 0);
        CHECK_FALSE(pvgate({"status", "--state-dir", state.path()}).out.contains("Shed"));
    }
    write_file(state.path() / "other.yaml", settings(modbus, http));
    CHECK(pvgate({"reload", "-c", state.path() / "other.yaml"}).err.contains("reloads only that"));

    // A client that would no longer be let in goes.
    gateway.configure(settings(gateway.http_port, http));
    CHECK(gateway.command({"reload"}).status == 0);
    CHECK(client.closed_by_peer());
    CHECK(gateway.read(1, sunspec_watts, 1, gateway.http_port).has_value());
    CHECK(gateway.process().stop(SIGHUP) == 0);
    CHECK(gateway.command({"reload"}).status == 1);
}

TEST_CASE("a reload moves the topics and gives and takes the right to write") {
    const Simulator simulator{{"solax"}};
    const Broker broker;
    const std::string bus = one_bus(simulator.port());
    Gateway gateway{bus + broker.section()};
    REQUIRE(broker.shows("pvgate/pvgate/XMU152AA000001/settings", "power_limit", "100"));
    CHECK(gateway.write(1, 40155, {50, 0, 0, 0, 1}) != 0);

    const std::string moved = "name: roof\ncontrol: {min_spacing: 1s}\n" + broker.section() + "  history: true\n";
    gateway.configure(bus + "inverters: {XMU152AA000001: {control: power}}\n" + moved);
    CHECK(gateway.command({"reload"}).out.contains("MQTT"));
    REQUIRE(broker.shows("pvgate/roof/status", "", "online"));
    CHECK(eventually([&] {
        return std::ranges::none_of(broker.retained(), [](const auto& topic) {
            return topic.contains("pvgate_pvgate") || topic.contains("pvgate/pvgate");
        });
    }));
    broker.publish("pvgate/roof/XMU152AA000001/set/power_limit", "50");
    CHECK(broker.shows("pvgate/roof/XMU152AA000001/event", "detail", "power_limit = 50 from mqtt"));

    gateway.configure(bus + moved);
    CHECK(gateway.command({"reload"}).status == 0);
    CHECK(gateway.logs("keeps whatever limit it has now"));
    broker.publish("pvgate/roof/XMU152AA000001/set/power_limit", "40");
    CHECK(broker.shows("pvgate/roof/XMU152AA000001/result", "result", "refused"));
    CHECK(field(broker.last("pvgate/roof/XMU152AA000001/settings"), "power_limit") == "50");
}

} // namespace e2e

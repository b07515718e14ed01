// Brokers that set limits, or that say no.
#include "tests/e2e/rig/gateway.hpp"
#include "tests/e2e/rig/scripted_broker.hpp"

#include <algorithm>

namespace e2e {
namespace {

using Scripted = ScriptedBroker;

const std::string open_to_all = "allow_anonymous true\n";
const std::string no_bus = one_bus("/nonexistent");

/// The `problem` of the status page's `mqtt`, and what follows it.
std::string mqtt_status(const Gateway& gateway) {
    const std::string status = gateway.body("/api/status");
    return status.substr(status.find(R"("mqtt":)"));
}

void check_one_connection(const Gateway& gateway) {
    CHECK(occurrences(gateway.log(), ": connected") == 1);
    CHECK_FALSE(gateway.log().contains("trying again"));
}

} // namespace

TEST_CASE("a broker's limits on retain and QoS are obeyed") {
    struct Case {
        std::string options;
        int qos_asked;
        int qos;
        bool retained;
        std::string warning;
    };
    const auto [options, qos_asked, qos, retained, warning] =
        GENERATE(Case{"retain_available false\n", 1, 1, false, "without the retain flag"},
                 Case{"max_qos 0\n", 0, 0, true, "at most QoS 0"}, Case{"max_qos 1\n", 2, 1, true, "at most QoS 1"},
                 Case{"max_qos 0\nretain_available false\n", 2, 0, false, "at most QoS 0"});
    INFO(options);
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker{open_to_all + options};
    Gateway gateway{one_bus(wire.port()) + broker.section() + fmt::format("  qos: {}\n", qos_asked)};
    REQUIRE(broker.shows(solax_topics + "state", "ac_power", "555"));
    REQUIRE(broker.shows("homeassistant/sensor/pvgate_pvgate_XMU062AA000001/ac_power/config", "device_class", "power"));
    for (const auto* topic : {"pvgate/pvgate/status", "pvgate/pvgate/plant/state", "homeassistant/"}) {
        const Received first = broker.heard(topic).at(0);
        CHECK(std::pair{first.qos, first.retained} == std::pair{qos, retained});
    }
    CHECK(gateway.logs(warning));
    check_one_connection(gateway);
    // The will has been kept, in the form that the broker takes.
    gateway.process().stop(SIGKILL);
    CHECK(broker.shows("pvgate/pvgate/status", "", "offline"));
}

TEST_CASE("a broker that takes one message at a time gets them all") {
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker{open_to_all + "max_inflight_messages 1\n"};
    const Gateway gateway{one_bus(wire.port()) + broker.section() + "  qos: 2\n"};
    CHECK(broker.shows(solax_topics + "settings", "power_limit", "100"));
    check_one_connection(gateway);
}

TEST_CASE("what is too large for the broker is named and left out and the rest flows") {
    const Wire wire{danfoss()};
    const Broker broker{open_to_all + "max_packet_size 900\n"};
    const std::string inverter = "pvgate/pvgate/010001N101/";
    broker.publish(inverter + "state", R"({"ac_power":1})", true);
    const Gateway gateway{one_bus(wire.port(), "comlynx") + "    addresses: [2.12.55]\n" + broker.section() +
                          "  per_point: true\n"};
    CHECK(broker.shows(inverter + "point/ac_power", "", "4321"));
    CHECK(broker.shows("pvgate/pvgate/plant/state", "ac_power", "4321"));
    CHECK(gateway.logs("size limit is 900 bytes, so " + inverter + "state"));
    CHECK(mqtt_status(gateway).contains("size limit is 900 bytes"));
    // The old state does not stay there beside `online`.
    CHECK(eventually([&] { return std::ranges::count(broker.retained(), inverter + "state") == 0; }));
    check_one_connection(gateway);
}

TEST_CASE("a message that the broker turns down is reported with the reason") {
    const gateway::TemporaryDirectory directory;
    write_file(directory.path() / "acl", "topic readwrite pvgate/#\n");
    // With no limit on its queue, Debian 12's Mosquitto drops a client whose message it turns down.
    const Broker broker{open_to_all + "max_queued_messages 1000\nacl_file " + (directory.path() / "acl").string() +
                        "\n"};
    const Gateway gateway{no_bus + broker.section()};
    CHECK(gateway.logs("turns messages down, such as on homeassistant/"));
    CHECK(gateway.logs("not authorized (0x87)"));
    CHECK(broker.shows("pvgate/pvgate/status", "", "online"));
    check_one_connection(gateway);
}

TEST_CASE("a DISCONNECT from the broker is noticed at once") {
    using Case = std::pair<std::string, std::string>;
    const auto [packet, warning] = GENERATE(
        Case{"E0 02 98 00", "has ended the connection: administrative action (0x98)"},
        Case{"E0 01 8E", R"(session taken over (0x8E); another client may have the client id "pvgate-pvgate")"},
        Case{"E0 00", "the connection was lost"});
    Scripted broker{{}};
    const Gateway gateway{no_bus + broker.section()};
    REQUIRE(eventually([&] { return broker.has_heard(Scripted::publish, "online"); }));
    broker.part_with(packet);
    CHECK(eventually([&] { return occurrences(gateway.log(), ": connected") == 2; }, recovery));
    CHECK(gateway.log().contains(warning));
    CHECK(broker.heard(Scripted::connect).size() == 2);
}

TEST_CASE("a busy broker is named as such and asked less and less often") {
    const Scripted broker{{.connack = {{5, "20 03 00 89 00"}}}};
    const Gateway gateway{no_bus + broker.section()};
    REQUIRE(eventually([&] { return broker.heard(Scripted::connect).size() >= 6; }));
    const auto attempts = broker.heard(Scripted::connect);
    CHECK(attempts[5].time - attempts[0].time > 12s);
    CHECK(attempts[5].time - attempts[4].time > 5s);
    CHECK(occurrences(gateway.log(), "refuses the connection: server busy (0x89)") == 1);
    CHECK_FALSE(gateway.log().contains("no broker answers"));
}

TEST_CASE("a broker that knows only MQTT 3.1.1 is spoken to in that") {
    // By that specification, by hanging up, and as a broker of MQTT 5 that is set to refuse it.
    const Scripted broker{{.connack = {{5, GENERATE("20 02 00 01", "", "20 03 00 84 00")}, {4, "20 02 00 00"}}}};
    const Gateway gateway{no_bus + broker.section()};
    CHECK(eventually([&] { return broker.has_heard(Scripted::publish, "plant/state"); }));
    check_one_connection(gateway);
}

TEST_CASE("a refusal under MQTT 3.1.1 is named") {
    const Scripted broker{{.connack = {{5, "20 02 00 01"}, {4, "20 02 00 04"}}}};
    const Gateway gateway{no_bus + broker.section()};
    CHECK(gateway.logs("the broker refuses the login: bad user name or password (0x04)"));
}

TEST_CASE("a refused subscription is reported and publishing goes on") {
    const bool old = GENERATE(false, true);
    const Scripted broker{old ? Scripted::Script{{{4, "20 02 00 00"}}, 0x80} : Scripted::Script{.suback = 0x87}};
    const Gateway gateway{no_bus + broker.section()};
    CHECK(gateway.logs(fmt::format("refused the subscription to pvgate/pvgate/+/set/#: {}, so no command can arrive",
                                   old ? "unspecified error (0x80)" : "not authorized (0x87)")));
    CHECK(eventually([&] { return broker.has_heard(Scripted::publish, "plant/state"); }));
    CHECK(mqtt_status(gateway).contains("refused the subscription"));
}

TEST_CASE("a broker's keep-alive and its lack of wildcards are obeyed") {
    const Wire wire{solax(captures::solax_live_50)};
    // Server Keep Alive of 3 s, and Wildcard Subscription Available 0.
    const Scripted broker{{.connack = {{5, "20 08 00 00 05 13 00 03 28 00"}}}};
    const Gateway gateway{one_bus(wire.port()) + broker.section()};
    CHECK(eventually([&] { return broker.has_heard(Scripted::subscribe, solax_topics + "set/power_limit"); }));
    CHECK_FALSE(broker.has_heard(Scripted::subscribe, "/set/#"));
    CHECK(broker.heard(Scripted::connect).back().body.substr(8, 2) == std::string{0, 3});
    check_one_connection(gateway);
}

} // namespace e2e

#include "gateway/config/text_file.hpp"
#include "gateway/store/outside.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>
#include <set>
#include <sys/resource.h>

namespace e2e {
namespace {

const Registers total_2398_3{2'398'300 >> 16, 2'398'300 & 0xFFFF};

/// The first capture with 0.1 kWh more in its total, and the checksum to match.
std::string a_tenth_more() {
    std::string frame{captures::solax_live_50};
    frame.replace(frame.find("5D AF"), 5, "5D B0");
    return frame.replace(frame.size() - 2, 2, "A5");
}

/// Makes every write to a file fail, as on a full disk, or lifts that again.
void set_disk_full(Gateway& gateway, bool full) {
    const rlimit limit{full ? 0 : RLIM_INFINITY, RLIM_INFINITY};
    REQUIRE(::prlimit(gateway.process().id(), RLIMIT_FSIZE, &limit, nullptr) == 0);
}

void wait_for_link_on_disk(const Gateway& gateway, mapping::Link link) {
    REQUIRE(eventually([&] {
        const auto links = gateway::peek_at_state(gateway.state()).image.links;
        return !links.empty() && links.front().second.link == link;
    }));
}

bool any_mentions(const Words& topics, const std::string& text) {
    return std::ranges::any_of(topics, [&](const std::string& topic) { return topic.contains(text); });
}

} // namespace

TEST_CASE("after kill -9 at night the last published total is served at once") {
    Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{"save_interval: 2s\n" + one_bus(wire.port(), "auto") + broker.section()};
    REQUIRE(broker.shows(solax_topics + "state", "energy_total", "2398.3"));
    wire.play(solax(a_tenth_more()));
    REQUIRE(broker.shows(solax_topics + "state", "energy_total", "2398.4"));
    wire.play(solax(captures::solax_live_52));
    REQUIRE(eventually([&] { return gateway.word(1, sunspec_watts) != 555; }));
    wire.play({});
    REQUIRE(broker.shows(solax_topics + "state", "link", "asleep"));
    wait_for_link_on_disk(gateway, mapping::Link::asleep);
    gateway.process().stop(SIGKILL);
    const auto requests_before = wire.heard().size();

    gateway.start();
    REQUIRE(gateway.serves(1, sunspec_watts, 0, 2s));
    CHECK(gateway.read(1, 40094, 2) == Registers{2'398'400 >> 16, 2'398'400 & 0xFFFF});
    CHECK(broker.shows(solax_topics + "state", "link", "asleep"));

    // It wakes with a total of 0, and is asked in the protocol and at the address that were remembered.
    wire.play(solax(captures::solax_live_frost));
    REQUIRE(broker.shows(solax_topics + "state", "temperature", "-4"));
    CHECK(wire.heard().substr(requests_before).starts_with("AA 55"));
    std::string highest = "null";
    for (const auto& message : broker.heard(solax_topics + "state")) {
        const std::string total = field(message.payload, "energy_total");
        CHECK((highest == "null" || (total != "null" && std::stod(total) >= std::stod(highest))));
        highest = total;
    }
    CHECK(highest == "2398.4");
}

TEST_CASE("a restart invents no 0 W for an inverter that was producing or lost") {
    Wire wire{solax(captures::solax_live_50)};
    Gateway gateway{one_bus(wire.port())};
    REQUIRE(eventually([&] { return gateway.read(1, 40094, 2) == total_2398_3; }));
    CHECK(gateway.process().stop() == 0);
    gateway.start();
    std::set<int> served;
    CHECK(eventually([&] { return *served.insert(gateway.word(1, sunspec_watts)).first == 555; }));
    CHECK_FALSE(served.contains(0));

    wire.play({});
    REQUIRE(gateway.logs("is lost"));
    wait_for_link_on_disk(gateway, mapping::Link::lost);
    gateway.process().stop(SIGKILL);
    gateway.start();
    REQUIRE(eventually([&] { return gateway.get("/healthz").contains(" 200 "); }));
    CHECK(gateway.word(1, sunspec_watts) == -0x0B);
    CHECK(field(gateway.body("/api/inverters"), "link") == "lost");
}

TEST_CASE("rebase sets the plant's total to the sum, with the gateway running or stopped") {
    const Wire wire{solax(captures::solax_live_50)};
    Gateway gateway{one_bus(wire.port())};
    const auto nowhere = gateway.command({"rebase", "--state-dir", gateway.directory() / "elsewhere"});
    CHECK(nowhere.status == 1);
    CHECK(nowhere.err.contains("knows no inverter's total"));
    // The plant's energy_total in the point block, in Wh.
    const auto plant_has = [&](int watt_hours) {
        const Registers wanted{0, 0, static_cast<std::uint16_t>(watt_hours >> 16),
                               static_cast<std::uint16_t>(watt_hours)};
        return eventually([&] { return gateway.read(247, 40, 4) == wanted; });
    };
    REQUIRE(plant_has(2'398'300));

    CHECK(gateway.process().stop() == 0);
    const Wire added{jfy_suntree()};
    gateway.configure(one_bus(wire.port()) +
                      fmt::format("  - {{name: added, port: {}, protocol: jfy}}\n", added.port()));
    gateway.start();
    REQUIRE(gateway.serves(2, 40095, 5'169'200 & 0xFFFF));
    CHECK(plant_has(2'398'300));

    const bool stopped = GENERATE(false, true);
    if (stopped) {
        CHECK(gateway.process().stop() == 0);
    }
    const auto done = gateway.command({"rebase"});
    CHECK(done.status == 0);
    CHECK(done.out.contains("was 2398.3 kWh, and is now 7567.5 kWh"));
    if (stopped) {
        gateway.start();
    }
    CHECK(plant_has(7'567'500));
}

TEST_CASE("a full disk is reported and polling goes on and nothing is lost") {
    Wire wire{solax(captures::solax_live_50)};
    Gateway gateway{"save_interval: 1s\n" + one_bus(wire.port())};
    REQUIRE(eventually([&] { return gateway.read(1, 40094, 2) == total_2398_3; }));
    set_disk_full(gateway, true);
    wire.play(solax(a_tenth_more()));
    REQUIRE(gateway.logs("cannot save"));
    CHECK(gateway.serves(1, 40095, 2'398'400 & 0xFFFF));
    CHECK(gateway.body("/metrics").contains("pvgate_store_up 0"));
    gateway.stays_calm(3s);

    set_disk_full(gateway, false);
    REQUIRE(gateway.logs("saving again"));
    gateway.process().stop(SIGKILL);
    wire.play({});
    gateway.start();
    CHECK(gateway.serves(1, 40095, 2'398'400 & 0xFFFF, 2s));
}

TEST_CASE("state is read from a disk that takes no write at all") {
    Wire wire{solax(captures::solax_live_50)};
    Gateway gateway{one_bus(wire.port())};
    REQUIRE(eventually([&] { return gateway.read(1, 40094, 2) == total_2398_3; }));
    gateway.process().stop(GENERATE(SIGKILL, SIGTERM));
    wire.play({});
    std::filesystem::remove(gateway.state() / "pvgate.db-shm");
    // ThreadSanitizer would write a file of its own before main, if it had a place for it.
    Process stifled{{"sh", "-c", R"(ulimit -f 0; TMPDIR=/nonexistent exec "$0" "$@")", PVGATE_BINARY, "run", "-c",
                     gateway.file(), "--state-dir", gateway.state(), "--modbus", std::to_string(gateway.modbus_port),
                     "--http", "off"}};
    CHECK(eventually([&] { return gateway.read(1, 40094, 2) == total_2398_3; }));
    CHECK(eventually([&] { return stifled.err().contains("cannot save"); }));
    CHECK(stifled.stop() == 0);
}

TEST_CASE("a state directory that cannot be made does not stop the polling") {
    const Wire wire{solax(captures::solax_live_50)};
    const Gateway gateway{one_bus(wire.port()), {"PVGATE_STATE_DIR=/dev/null/state"}};
    CHECK(gateway.logs("cannot save: not a directory"));
    CHECK(eventually([&] { return gateway.read(1, 40094, 2) == total_2398_3; }));
}

TEST_CASE("a damaged state file is set aside and a newer one is refused") {
    const Wire wire{solax(captures::solax_live_50)};
    Gateway gateway{one_bus(wire.port())};
    const auto file = gateway::state_file(gateway.state());
    const auto second = gateway.command({"run", "--modbus", "off", "--http", "off"});
    CHECK(second.status == 1);
    CHECK(second.err.contains("another pvgate is using it"));

    CHECK(gateway.process().stop() == 0);
    const std::string rubbish(5000, 'x');
    write_file(file, rubbish);
    gateway.start();
    CHECK(gateway.serves(1, sunspec_watts, 555));
    const std::string log = gateway.log();
    const auto name = log.find("set aside as ") + 13;
    CHECK(gateway::read_file(log.substr(name, log.find(',', name) - name)) == rubbish);

    CHECK(gateway.process().stop() == 0);
    gateway::Database{file, gateway::Database::Mode::existing}.execute("PRAGMA user_version = 99");
    const std::string before = gateway::read_file(file);
    const auto refused = gateway.command({"run"});
    CHECK(refused.status == 1);
    CHECK(refused.err.contains(file.string() + ": it has schema version 99"));
    CHECK(gateway::read_file(file) == before);
}

TEST_CASE("a forgotten inverter leaves no unit and no retained topic") {
    Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{one_bus(wire.port()) + broker.section() + "  per_point: true\n"};
    REQUIRE(broker.shows(solax_topics + "settings", "power_limit", "100"));
    wire.play({});
    REQUIRE(gateway.logs("is lost"));
    REQUIRE(any_mentions(broker.retained(), "homeassistant/sensor/pvgate_pvgate_XMU062AA000001/"));
    const auto mistyped = gateway.command({"forget", "XMU062AA000002"});
    CHECK(mistyped.status == 1);
    CHECK(mistyped.err.contains(R"(did you mean "XMU062AA000001")"));

    if (GENERATE(true, false)) {
        CHECK(gateway.command({"forget", solax_serial}).out.contains("is forgotten"));
    } else {
        CHECK(gateway.process().stop() == 0);
        CHECK(gateway.command({"forget", solax_serial}).out.contains("when the gateway next runs"));
        gateway.start();
    }
    CHECK(gateway.serves(1, 40000, -0x0A));
    CHECK(eventually([&] { return !any_mentions(broker.retained(), solax_serial); }));
    CHECK(any_mentions(broker.retained(), "pvgate/pvgate/plant/state"));
    gateway.process().stop(SIGKILL);
    gateway.start();
    CHECK(gateway.log().contains("inverters known: 0"));
}

TEST_CASE("a renamed gateway clears what it retained under the old name") {
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    Gateway gateway{"name: before\n" + one_bus(wire.port()) + broker.section()};
    REQUIRE(broker.shows("homeassistant/sensor/pvgate_before_XMU062AA000001/temperature/config", "device_class",
                         "temperature"));
    CHECK(gateway.process().stop() == 0);
    gateway.configure("name: after\n" + one_bus(wire.port()) + broker.section());
    gateway.start();
    CHECK(broker.shows("pvgate/after/XMU062AA000001/state", "ac_power", "555"));
    CHECK(eventually([&] { return !any_mentions(broker.retained(), "before"); }));
}

TEST_CASE("no history sample is missing after a broker outage and a kill -9") {
    Wire wire{solax(captures::solax_live_50)};
    Broker broker;
    Gateway gateway{"history: {interval: 1s}\n" + one_bus(wire.port()) + broker.section() +
                    "  history: true\n  qos: 0\n"};
    const std::string topic = solax_topics + "history";
    REQUIRE(eventually([&] { return broker.heard(topic).size() >= 2; }));
    // The subscriber stays connected, so that it sees all that the broker ever acknowledges.
    broker.process().signal(SIGSTOP);
    pause(4s);
    wire.play(solax(captures::solax_live_56));
    REQUIRE(gateway.serves(1, sunspec_watts, 248));
    gateway.process().stop(SIGKILL);
    gateway.start();
    REQUIRE(gateway.serves(1, sunspec_watts, 248));
    pause(2s);
    const std::string stored = gateway.body("/api/history?serial=" + solax_serial);
    REQUIRE(occurrences(stored, R"("id")") >= 8);
    broker.process().signal(SIGCONT);

    const std::string newest = field(stored.substr(stored.rfind('{')), "id");
    REQUIRE(eventually([&] { return std::stol(field(broker.last(topic), "id")) >= std::stol(newest); }));
    long highest = 0;
    std::string firsts;
    for (const auto& [name, payload, retained, qos] : broker.heard(topic)) {
        CHECK((!retained && qos == 1));
        // At least once: what was in flight at the crash may come again, but nothing comes early.
        if (const long id = std::stol(field(payload, "id")); id > highest && id <= std::stol(newest)) {
            highest = id;
            firsts += R"(,{"serial":"XMU062AA000001",)" + payload.substr(1);
        }
    }
    CHECK("[" + firsts.substr(1) + "]\n" == stored);
    CHECK(broker.shows(solax_topics + "state", "ac_power", "248"));
    CHECK(gateway.body("/api/history.csv").contains(",XMU062AA000001,555,0.2,2398.3\r\n"));
}

} // namespace e2e

#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>
#include <map>

namespace e2e {
namespace {

const std::string meter_topics = "pvgate/pvgate/mains/";
const std::string plant_state = "pvgate/pvgate/plant/state";
const std::string grid_config = "homeassistant/sensor/pvgate_pvgate_plant/grid_power/config";

/// An SDM230 with the floats that ieb/sdm230device captured: 244.52 V, 1.371 A, 234.97 W, 49.9 Hz, and 132.181 kWh
/// in and 32.714 kWh out.
Script sdm230(std::uint32_t imported = 0x4304'2E56) {
    const std::map<std::uint32_t, std::uint32_t> floats{{0x00, 0x4374'8495}, {0x06, 0x3FAF'7747}, {0x0C, 0x436A'F8E0},
                                                        {0x46, 0x4247'9C32}, {0x48, imported},    {0x4A, 0x4202'DB23}};
    return [floats](const std::string& request) { return eastron_reply(request, floats); };
}

struct Metered {
    [[nodiscard]] std::string settings(const std::string& role) const {
        return one_bus(roof.port()) +
               fmt::format(R"(  - name: cellar
    port: {}
    interval: 200ms
    offline_after: 6s
    devices: [{{address: 1, profile: sdm230, role: {}, serial: mains}}]
inverters: {{mains: {{unit: 9}}}}
grid: {{stale_after: 3s}}
history: {{interval: 1s}}
save_interval: 1s
)",
                           cellar.port(), role) +
               broker.section();
    }

    Wire roof{solax(captures::solax_live_50)};
    Wire cellar{sdm230()};
    Broker broker;
    Gateway gateway{settings("grid")};
};

} // namespace

TEST_CASE_METHOD(Metered, "a grid meter reaches every output, and its silence takes only its own values away") {
    // 555 W from the roof.
    REQUIRE(broker.shows(plant_state, "load_power", "789.97"));
    CHECK(broker.shows(plant_state, "grid_power", "234.97"));
    CHECK(broker.shows(plant_state, "ac_power", "555"));
    CHECK(broker.shows(meter_topics + "state", "energy_exported", "32.714"));
    CHECK(broker.shows(meter_topics + "info", "role", "grid"));
    CHECK(broker.shows("homeassistant/sensor/pvgate_pvgate_mains/energy_imported/config", "state_class", "total"));
    CHECK(gateway.serves(9, 40070, 201));
    CHECK(gateway.serves(9, 40088, 235));
    CHECK(gateway.serves(9, 40109, 32714));
    CHECK(field(gateway.body("/api/meters"), "serial") == "mains");
    CHECK_FALSE(gateway.body("/api/inverters").contains("mains"));
    CHECK(eventually([&] { return gateway.body("/api/history.csv").contains(",mains,234.97,,,132.181,32.714,,"); }));
    CHECK(eventually([&] { return gateway.body("/api/history?serial=plant").contains(R"("load_power":789.97)"); }));

    cellar.play({});
    CHECK(broker.shows(plant_state, "grid_power", "null"));
    CHECK(broker.shows(plant_state, "load_power", "null"));
    CHECK(gateway.word(9, 40088) == -0x0B);
    CHECK(broker.shows(meter_topics + "availability", "", "offline"));
    CHECK(broker.shows(meter_topics + "state", "energy_imported", "132.181"));
    CHECK(broker.shows(plant_state, "power_complete", "1"));
}

TEST_CASE_METHOD(Metered, "a meter's counters survive a crash, though it then reads 0") {
    REQUIRE(broker.shows(meter_topics + "state", "energy_imported", "132.181"));
    gateway.process().stop(SIGKILL);
    cellar.play(sdm230(0));
    const auto before = broker.heard(meter_topics + "state").size();
    gateway.start();
    REQUIRE(eventually([&] { return broker.heard(meter_topics + "state").size() > before + 20; }));
    CHECK(broker.shows(meter_topics + "state", "ac_power", "234.97"));
    const auto heard = broker.heard(meter_topics + "state");
    for (const Received& message : std::span{heard}.subspan(before)) {
        CHECK(field(message.payload, "energy_imported") == "132.181");
    }
}

TEST_CASE_METHOD(Metered, "the plant's grid entities leave the broker with its grid meter") {
    REQUIRE(broker.shows(grid_config, "device_class", "power"));
    if (GENERATE(true, false)) {
        gateway.process().stop();
        gateway.configure(settings("other"));
        gateway.start();
    } else {
        cellar.play({});
        CHECK(gateway.command({"forget", "mains"}).status == 0);
    }
    CHECK(eventually([&] { return std::ranges::count(broker.retained(), grid_config) == 0; }));
    CHECK(eventually([&] { return !broker.last(plant_state).contains("grid_power"); }));
    CHECK(broker.shows(plant_state, "ac_power", "555"));
}

} // namespace e2e

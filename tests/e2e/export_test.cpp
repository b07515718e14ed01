// The export limit and the played meter, with libmodbus as the inverter.
#include "gateway/config/text_file.hpp"
#include "gateway/simulation/pty.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <bit>
#include <modbus.h>
#include <poll.h>

namespace e2e {
namespace {

/// A 5 kW SunSpec inverter in full sun, on Modbus-TCP. The offsets are the specification's.
class SunSpecInverter {
public:
    SunSpecInverter() {
        const auto put = [&](int address, const Registers& words) { std::ranges::copy(words, &word(address)); };
        put(40000, {0x5375, 0x6E53, 1, 66});
        put(40052, {0x524F, 0x4F46});
        put(inverter, {101, 50});
        put(inverter + 10, {230, 0xFFFF, 0xFFFF, 0, 0, 0, 50, 0});
        word(inverter + 38) = 4;
        put(nameplate, {120, 26, 4, 5000, 0});
        put(controls, {123, 24, 0, 0, 1, 1000});
        word(controls + 23) = 0xFFFF;
        word(controls + 26) = 0xFFFF;
        listener_ = gateway::Fd{modbus_tcp_listen(context_.get(), 1)};
        thread_ = std::jthread{[this](const std::stop_token& stop) { serve(stop); }};
    }

    [[nodiscard]] std::string port() const { return fmt::format("modbus://127.0.0.1:{}", port_); }

    std::atomic<int> watts = 5000;
    std::atomic<int> revert_time = 0;
    std::atomic<int> enable_writes = 0;
    std::atomic<int> stray_writes = 0;

private:
    static constexpr int inverter = 40070;
    static constexpr int nameplate = inverter + 52;
    static constexpr int controls = nameplate + 28;

    std::uint16_t& word(int address) { return mapping_->tab_registers[address - 40000]; }

    void answer(std::span<const std::uint8_t> request) {
        word(inverter + 14) = static_cast<std::uint16_t>(watts.load());
        modbus_reply(context_.get(), request.data(), static_cast<int>(request.size()), mapping_.get());
        if (request[7] != 3) {
            const int first = static_cast<int>(protocols::big_endian(request.subspan(8, 2)));
            const int end = first + (request[7] == 16 ? request[11] : 1);
            enable_writes += end > controls + 9 ? 1 : 0;
            stray_writes += first < controls + 5 || end > controls + 10 ? 1 : 0;
            revert_time = word(controls + 7);
            watts = word(controls + 9) == 1 ? 5 * word(controls + 5) : 5000;
        }
    }

    void serve(const std::stop_token& stop) {
        gateway::Fd client;
        while (!stop.stop_requested()) {
            pollfd ready{client ? client.get() : listener_.get(), POLLIN, 0};
            std::array<std::uint8_t, MODBUS_MAX_ADU_LENGTH> request{};
            if (::poll(&ready, 1, 50) != 1) {
                continue;
            }
            if (!client) {
                client = gateway::Fd{modbus_tcp_accept(context_.get(), &ready.fd)};
            } else if (const int size = modbus_receive(context_.get(), request.data()); size > 0) {
                answer(std::span{request}.first(static_cast<std::size_t>(size)));
            } else {
                client = gateway::Fd{};
            }
        }
    }

    std::uint16_t port_ = reserve_port();
    std::unique_ptr<modbus_t, void (*)(modbus_t*)> context_{modbus_new_tcp("127.0.0.1", port_), modbus_free};
    std::unique_ptr<modbus_mapping_t, void (*)(modbus_mapping_t*)> mapping_{
        modbus_mapping_new_start_address(0, 0, 0, 0, 40000, 200, 0, 0), modbus_mapping_free};
    gateway::Fd listener_;
    std::jthread thread_;
};

struct LimitedSite {
    /// An SDM230 that measures the load less the inverter.
    Script meter() {
        return [this](const std::string& request) {
            const auto bits = [](int value) { return std::bit_cast<std::uint32_t>(static_cast<float>(value)); };
            return eastron_reply(request, {{0x00, bits(230)}, {0x0C, bits(load - roof.watts)}, {0x46, bits(50)}});
        };
    }
    /// Within 4 % of the rated power below it.
    [[nodiscard]] bool settles_at(int watts) const {
        return eventually([&] { return roof.watts <= watts && roof.watts >= watts - 200; });
    }

    std::atomic<int> load = 1400;
    SunSpecInverter roof;
    Wire cellar{meter()};
    Wire shed{solax(captures::solax_live_50)};
    Broker broker;
    Gateway gateway{fmt::format(R"(buses:
  - {{name: roof, port: "{}", devices: [{{address: 1, profile: sunspec}}]}}
  - {{name: cellar, port: "{}", interval: 30s, devices: [{{address: 1, profile: sdm230, role: grid, serial: mains}}]}}
  - {{name: shed, port: "{}", protocol: solax}}
inverters: {{ROOF: {{control: power}}, {}: {{control: power}}}}
grid: {{export_limit: 1 kW, adjustable: true}}
)",
                                roof.port(), cellar.port(), shed.port(), solax_serial) +
                    broker.section()};
};

const std::string plant_topics = "pvgate/pvgate/plant/";

} // namespace

TEST_CASE_METHOD(LimitedSite, "a reload changes the export limit and ends it") {
    REQUIRE(settles_at(2400));
    const auto reload_with = [&](const std::string& old, const std::string& now) {
        std::string text = gateway::read_file(gateway.file());
        gateway.configure(text.replace(text.find(old), old.size(), now));
        return gateway.command({"reload"}).status;
    };
    CHECK(reload_with("1 kW", "500 W") == 0);
    CHECK(settles_at(1900));
    CHECK(reload_with("grid: {export_limit: 500 W, adjustable: true}", "") == 0);
    CHECK(settles_at(5000));
    CHECK(eventually([&] {
        return std::ranges::count(broker.retained(), "homeassistant/number/pvgate_pvgate_plant/export_limit/config") ==
               0;
    }));
    CHECK(roof.stray_writes == 0);
}

TEST_CASE_METHOD(LimitedSite, "export is held at its limit through a SunSpec inverter, and safely without the meter") {
    REQUIRE(settles_at(2400));
    load = 3400;
    CHECK(settles_at(4400));
    load = 300;
    CHECK(settles_at(1300));
    CHECK(gateway.logs("export limit: held through ROOF"));
    CHECK(gateway.logs("not held through " + solax_serial + ": its limit is kept in a memory that wears"));
    CHECK(gateway.command({"status"}).out.contains("at most 1000 W, regulating"));
    CHECK(eventually([&] { return gateway.command({"check"}).out.contains("ROOF: used"); }));
    CHECK(gateway.command({"check"}).out.contains(solax_serial + ": not used"));

    // The SolaX gives 555 W.
    cellar.play({});
    CHECK(settles_at(445));
    CHECK(gateway.logs("there is no fresh grid power"));
    cellar.play(meter());
    CHECK(settles_at(1300));

    CHECK((roof.enable_writes == 1 && roof.stray_writes == 0 && roof.revert_time == 120));
    CHECK_FALSE(shed.heard().contains("00 0A 12 12"));
}

TEST_CASE_METHOD(LimitedSite, "the export limit can be lowered over MQTT, never raised, and a crash changes nothing") {
    REQUIRE(settles_at(2400));
    CHECK(broker.shows("homeassistant/number/pvgate_pvgate_plant/export_limit/config", "max", "1000"));
    broker.publish(plant_topics + "set/export_limit", "1001");
    CHECK(broker.shows(plant_topics + "result", "result", "refused"));
    broker.publish(plant_topics + "set/export_limit", "0");
    CHECK(broker.shows(plant_topics + "settings", "export_limit", "0"));
    CHECK(settles_at(1400));

    gateway.process().stop(SIGKILL);
    load = 3000;
    gateway.start();
    CHECK(settles_at(3000));

    broker.publish("pvgate/pvgate/ROOF/set/power_limit", "30");
    CHECK(broker.shows("pvgate/pvgate/ROOF/result", "result", "applied"));
    // The regulator may hold it lower for a moment, while the meter proves itself after the start.
    CHECK(eventually([&] { return roof.watts == 1500 && roof.revert_time == 0; }));
}

TEST_CASE("a SolaX in meter mode regulates by the meter that the gateway reads and plays") {
    Process site{{PVGATE_BINARY, "simulate", "solax", "--meter-mode", "100 W", "--speed", "0", "--json"}};
    REQUIRE(eventually([&] { return site.out().ends_with('\n'); }));
    const Gateway gateway{fmt::format(R"(buses: [{{port: {}, devices: [{{address: 1, profile: sdm230, role: grid}}]}}]
grid: {{serve: [{{port: {}, as: solax}}]}}
)",
                                      field(site.out(), "meter"), field(site.out(), "port"))};
    CHECK(eventually([&] { return site.err().contains("told -100 W") || site.err().contains("told -99 W"); }));
    const std::string status = gateway.body("/api/status");
    CHECK(field(status, "asker") == "a SolaX");
    CHECK(field(status, "other_addresses").contains('2'));
    CHECK(gateway.command({"status"}).out.contains("a SolaX asks every"));
}

TEST_CASE("grid power from MQTT is served while it is fresh, and a stored message or junk is no reading") {
    const Broker broker;
    broker.publish("tele/meter", R"({"SML":{"power":9}})", true);
    const gateway::Pty line;
    const Gateway gateway{fmt::format(R"(grid:
  mqtt: {{topic: tele/meter, field: SML.power, scale: -1000}}
  stale_after: 3s
  serve: [{{port: {}, as: sdm630, address: 2}}]
)",
                                      line.path) +
                          broker.section()};
    const std::unique_ptr<modbus_t, void (*)(modbus_t*)> master{modbus_new_rtu("unused", 9600, 'N', 8, 1), modbus_free};
    modbus_set_socket(master.get(), line.master.get());
    modbus_set_slave(master.get(), 2);
    const auto served = [&]() -> std::optional<float> {
        std::array<std::uint16_t, 2> words{};
        if (modbus_read_input_registers(master.get(), 0x34, 2, words.data()) != 2) {
            return std::nullopt;
        }
        return std::bit_cast<float>(std::uint32_t{words[0]} << 16 | words[1]);
    };
    const auto serves_after = [&](const std::string& payload, std::optional<float> wanted) {
        return eventually([&] {
            broker.publish("tele/meter", payload, true);
            return served() == wanted;
        });
    };
    REQUIRE(eventually([&] { return gateway.body("/api/status").contains("only a retained message"); }));
    CHECK_FALSE(served());
    CHECK(serves_after(R"({"padding":")" + std::string(2000, 'x') + R"(","SML":{"power":0.8}})", -800));
    CHECK(eventually([&] {
        return std::ranges::any_of(broker.heard(plant_topics + "state"),
                                   [](const Received& one) { return field(one.payload, "grid_power") == "-800"; });
    }));
    CHECK(serves_after(R"({"SML":{"power":"unavailable"}})", std::nullopt));
    CHECK(broker.shows(plant_topics + "state", "grid_power", "null"));
}

} // namespace e2e

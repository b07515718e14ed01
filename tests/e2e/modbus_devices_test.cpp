// Modbus devices played by libmodbus. The SDM630's registers were captured by an owner at esphome/esphome.
#include "gateway/simulation/pty.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <modbus.h>
#include <poll.h>
#include <unistd.h>

namespace e2e {
namespace {

/// An SDM630 at address 1, on a pty or as a Modbus-TCP server that takes one client at a time.
class ModbusPeer {
public:
    explicit ModbusPeer(bool tcp) : mapping_(modbus_mapping_new(0, 0, 0, 80), modbus_mapping_free) {
        const std::vector<std::pair<int, std::uint32_t>> floats{
            {0x00, 0x4364024B}, {0x02, 0x4366B836}, {0x04, 0x436ADE3B}, {0x0C, 0x442A61DC}, {0x0E, 0x448EC4DB},
            {0x10, 0x44879B4E}, {0x34, 0x4535C88C}, {0x46, 0x424806FC}, {0x48, 0x43042E56}};
        for (const auto& [address, bits] : floats) {
            mapping_->tab_input_registers[address] = static_cast<std::uint16_t>(bits >> 16);
            mapping_->tab_input_registers[address + 1] = static_cast<std::uint16_t>(bits);
        }
        if (tcp) {
            const std::uint16_t number = reserve_port();
            context_.reset(modbus_new_tcp("127.0.0.1", number));
            listener_ = gateway::Fd{modbus_tcp_listen(context_.get(), 1)};
            port_ = fmt::format("modbus://127.0.0.1:{}", number);
        } else {
            context_.reset(modbus_new_rtu(pty_.path.c_str(), 9600, 'N', 8, 1));
            modbus_set_slave(context_.get(), 1);
            modbus_set_socket(context_.get(), pty_.master.get());
            port_ = pty_.path;
        }
        thread_ = std::jthread{[this](const std::stop_token& stop) { serve(stop); }};
    }

    [[nodiscard]] const std::string& port() const { return port_; }
    [[nodiscard]] int writes() const { return writes_; }

private:
    void serve(const std::stop_token& stop) {
        gateway::Fd client;
        while (!stop.stop_requested()) {
            const bool waiting = listener_ && !client;
            pollfd ready{waiting ? listener_.get() : modbus_get_socket(context_.get()), POLLIN, 0};
            if (::poll(&ready, 1, 50) != 1) {
                continue;
            }
            std::array<std::uint8_t, MODBUS_MAX_ADU_LENGTH> request{};
            if (waiting) {
                client = gateway::Fd{modbus_tcp_accept(context_.get(), &ready.fd)};
            } else if (const int size = modbus_receive(context_.get(), request.data()); size > 0) {
                const int function = request.at(static_cast<std::size_t>(modbus_get_header_length(context_.get())));
                writes_ += function == 3 || function == 4 ? 0 : 1;
                modbus_reply(context_.get(), request.data(), size, mapping_.get());
            } else if (size < 0) {
                client = gateway::Fd{};
            }
        }
    }

    gateway::Pty pty_;
    std::unique_ptr<modbus_t, void (*)(modbus_t*)> context_{nullptr, modbus_free};
    std::unique_ptr<modbus_mapping_t, void (*)(modbus_mapping_t*)> mapping_;
    gateway::Fd listener_;
    std::string port_;
    std::atomic<int> writes_ = 0;
    std::jthread thread_;
};

/// The first device's value of a point in the API's list.
std::string point_in(const std::string& devices, std::string_view point) {
    const auto at = devices.find(fmt::format("\"{}\":{{", point));
    return at == std::string::npos ? "" : field(devices.substr(at), "value");
}

TEST_CASE("a libmodbus meter is read over RTU and Modbus-TCP, by its profile and by recognising it") {
    const ModbusPeer meter{GENERATE(false, true)};
    for (const Words& flags : {Words{"--profile", "sdm630"}, Words{"--protocol", "modbus", "--addresses", "1"}}) {
        Words words{"read", meter.port(), "--json"};
        words.insert(words.end(), flags.begin(), flags.end());
        const Finished read = pvgate(words);
        INFO(read.err);
        CHECK(field(read.out, "model") == "SDM630");
        CHECK(field(read.out, "ac_power") == "2908.53");
        CHECK(field(read.out, "energy_imported") == "132.181");
        CHECK(field(read.out, "energy_exported") == "0");
    }
    const Finished wrong = pvgate({"read", meter.port(), "--profile", "sdm230"});
    CHECK(wrong.status == 1);
    CHECK(wrong.err.contains("it has a second phase"));
    CHECK(meter.writes() == 0);
}

TEST_CASE("what scan prints for a Modbus-TCP meter runs as it is") {
    const ModbusPeer meter{true};
    const Finished scan = pvgate({"scan", meter.port()});
    INFO(scan.err);
    REQUIRE(scan.out.contains("- {address: 1, profile: sdm630}"));
    const Gateway gateway{scan.out};
    CHECK(eventually([&] { return point_in(gateway.body("/api/meters"), "ac_power") == "2908.53"; }));
}

TEST_CASE("a copied profile works from its file, and check names the line of a mistake in it") {
    const Simulator meter{{"modbus", "--model", "em340", "--listen", "0"}};
    const gateway::TemporaryDirectory folder;
    const auto file = folder.path() / "mine.yaml";
    const std::string text = pvgate({"profiles", "em340"}).out;
    write_file(file, text);
    const Gateway gateway{fmt::format("buses:\n  - port: {}\n    devices: [{{address: 1, profile: {}, role: grid}}]\n",
                                      meter.port(), file.string())};
    CHECK(eventually([&] { return point_in(gateway.body("/api/meters"), "energy_imported") == "8412.3"; }));

    write_file(file, "# mine\nkind: metre\n" + text.substr(text.find("table:")));
    const Finished check = gateway.command({"check"});
    CHECK(check.status == 2);
    CHECK(check.err.contains(file.string() + ":2: kind cannot be \"metre\"; did you mean \"meter\"?"));
}

TEST_CASE("one pvgate reads another through SunSpec, with equal values") {
    const Wire roof{solax(captures::solax_live_50)};
    const ModbusPeer meter{false};
    const Gateway first{one_bus(roof.port()) +
                        fmt::format("  - {{port: {}, devices: [{{address: 1, profile: sdm630, serial: mains}}]}}\n"
                                    "inverters: {{{}: {{unit: 1}}, mains: {{unit: 2}}}}\n",
                                    meter.port(), solax_serial)};
    REQUIRE(first.serves(1, sunspec_watts, 555));
    const Gateway second{fmt::format("buses:\n  - port: modbus://127.0.0.1:{}\n    interval: 1s\n    profile: sunspec\n"
                                     "    addresses: [1, 2]\nsave_interval: 1s\n",
                                     first.modbus_port)};
    REQUIRE(eventually([&] { return point_in(second.body("/api/inverters"), "energy_total") == "2398.3"; }));
    REQUIRE(eventually([&] { return point_in(second.body("/api/meters"), "energy_imported") == "132.181"; }));
    const std::string near = first.body("/api/inverters");
    const std::string far = second.body("/api/inverters");
    for (const std::string_view point :
         {"serial", "manufacturer", "state", "ac_power", "ac_voltage_l1", "ac_current_l1", "ac_frequency",
          "temperature", "pv1_voltage", "pv1_current", "energy_total"}) {
        INFO(point);
        CHECK_FALSE(point_in(near, point).empty());
        CHECK(point_in(far, point) == point_in(near, point));
    }
    // Model 203 has whole watts.
    CHECK(point_in(second.body("/api/meters"), "serial") == "mains");
    CHECK(point_in(second.body("/api/meters"), "ac_power") == "2909");
    CHECK(point_in(second.body("/api/meters"), "ac_frequency") == "50.01");
}

TEST_CASE("decode reads a Modbus reply in the light of its request") {
    const std::string frames = "01 04 00 0C 00 02 B1 C8\n01 04 04 45 8E 3C 35 5F B4\n";
    CHECK(field(pvgate({"decode", "--json", "--profile", "sdm230"}, frames).out, "ac_power") == "4551.53");
    CHECK(pvgate({"decode"}, frames).out.contains("input registers 12 to 13"));
}

} // namespace
} // namespace e2e

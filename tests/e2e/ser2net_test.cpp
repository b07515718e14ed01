// The gateway behind a real ser2net, whose serial side is a simulator's pty.
#include "gateway/system/socket.hpp"
#include "mapping/registers/native.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <deque>
#include <fcntl.h>
#include <termios.h>

namespace e2e {
namespace {

using mapping::Decimal;

/// `accepter` is in ser2net's own words, such as "telnet(rfc2217),tcp".
class Ser2net {
public:
    Ser2net(const std::string& accepter, const std::string& device, const std::string& banner = "")
        : device_(::open(device.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)), file_(directory_.path() / "ser2net.yaml") {
        write_file(file_, fmt::format("connection: &bus\n  accepter: {},127.0.0.1,{}\n"
                                      "  connector: serialdev,{},2400n81,local\n"
                                      "  options:\n    kickolduser: true\n{}",
                                      accepter, port_, device, banner.empty() ? "" : "    banner: " + banner + "\n"));
        start();
    }

    void start() {
        process_.emplace(Words{PVGATE_SER2NET, "-d", "-u", "-c", file_});
        REQUIRE(eventually([this] { return gateway::connect_to({"127.0.0.1", port_}, 1s).has_value(); }));
    }
    void stop() { process_.reset(); }
    [[nodiscard]] std::string url(std::string_view scheme) const {
        return fmt::format("{}://127.0.0.1:{}", scheme, port_);
    }
    [[nodiscard]] termios mode() const {
        termios mode{};
        ::tcgetattr(device_.get(), &mode);
        return mode;
    }
    [[nodiscard]] speed_t speed() const {
        const termios now = mode();
        return ::cfgetospeed(&now);
    }

private:
    gateway::Fd device_;
    gateway::TemporaryDirectory directory_;
    std::filesystem::path file_;
    std::uint16_t port_ = reserve_port();
    std::optional<Process> process_;
};

Words under_a_still_sky(Words words) {
    words.insert(words.end(), {"--speed", "0", "--clear-sky"});
    return words;
}

/// One inverter on a slow, stalling link, and a reading of its twin on a perfect one.
struct Roof {
    Roof(const std::string& protocol, const std::string& accepter, const std::string& banner)
        : simulator(under_a_still_sky({protocol, "--latency", "300ms", "--stall", "2s", "--stall-every", "25"})),
          server(accepter, simulator.port(), banner), twin(under_a_still_sky({protocol})),
          reading({PVGATE_BINARY, "read", twin.port(), "--protocol", protocol, "--json"}) {}

    Simulator simulator;
    Ser2net server;
    Simulator twin;
    Process reading;
};

std::optional<Decimal> number_on_modbus(const Gateway& gateway, int unit, const mapping::Tag& tag) {
    const auto registers = gateway.read(unit, tag.address, tag.words);
    if (!registers) {
        return std::nullopt;
    }
    double count = static_cast<std::int16_t>(registers->front());
    for (const std::uint16_t word : std::span{*registers}.subspan(1)) {
        count = count * 65536 + word;
    }
    return Decimal::from_double(count * tag.scale.to_double(), Decimal::max_decimals);
}

/// The live values of `truth` that MQTT or Modbus lacks, or has wrong. Energy runs on meanwhile.
Words amiss(const std::string& truth, const Gateway& gateway, const Broker& broker) {
    const std::string topics = "pvgate/pvgate/" + field(truth, "serial");
    const std::string state = broker.last(topics + "/state");
    const auto unit = Decimal::parse(field(broker.last(topics + "/info"), "unit")).value_or(Decimal{-1});
    Words names;
    for (const mapping::Tag& tag : mapping::native_block().tags) {
        const auto point = mapping::Point::find(tag.name).value();
        const std::string wanted = field(truth, tag.name);
        if (point.group() != mapping::Group::live || wanted.empty() || wanted == "null") {
            continue;
        }
        const auto number = Decimal::parse(wanted);
        const bool runs_on = point.is_counter() || tag.name.contains("_today");
        const Decimal leeway{runs_on ? (tag.name.starts_with("irradiation") ? 50 : 1) : 0};
        const auto is_right = [&](std::optional<Decimal> read) {
            return read && *read >= *number - leeway && *read <= *number + leeway;
        };
        const std::string published = field(state, tag.name);
        if (number ? !is_right(Decimal::parse(published)) : published != wanted) {
            names.push_back(fmt::format("{} on MQTT is {}, not {}", tag.name, published, wanted));
        } else if (number && !is_right(number_on_modbus(gateway, static_cast<int>(unit.to_integer()), tag))) {
            names.push_back(fmt::format("{} on Modbus is not {}", tag.name, wanted));
        }
    }
    return names;
}

void check_every_live_value(const std::string& accepter, std::string_view scheme, const std::string& banner) {
    std::deque<Roof> roofs;
    std::string buses = "save_interval: 1s\nbuses:\n";
    for (const char* protocol : {"comlynx", "solax", "jfy"}) {
        const Roof& roof = roofs.emplace_back(protocol, accepter, banner);
        buses += fmt::format("  - {{name: {}, port: \"{}\", interval: 15s}}\n", protocol, roof.server.url(scheme));
    }
    const Broker broker;
    const Gateway gateway{buses + broker.section()};
    for (Roof& roof : roofs) {
        REQUIRE(roof.reading.wait() == 0);
        const std::string truth = roof.reading.out();
        REQUIRE(Decimal::parse(field(truth, "ac_power")) > Decimal{100});
        REQUIRE(Decimal::parse(field(truth, "ac_voltage_l1")) > Decimal{200});
        eventually([&] { return amiss(truth, gateway, broker).empty(); }, 120s);
        const Words left = amiss(truth, gateway, broker);
        CAPTURE(left);
        REQUIRE(left.empty());
    }
    CHECK_FALSE(gateway.log().contains("warning"));
    CHECK(occurrences(gateway.body("/api/status"), R"("problem":")") == 0);
}

} // namespace

TEST_CASE("every live value of three protocols comes through a raw ser2net with a banner on a slow and stalling link") {
    check_every_live_value("tcp", "tcp", R"(Welcome to port 1\r\n)");
}

TEST_CASE("every live value of three protocols comes through a telnet ser2net on a slow and stalling link") {
    check_every_live_value("telnet,tcp", "tcp", R"(ser2net port \p device \d [\B]\r\n)");
}

TEST_CASE("every live value of three protocols comes through ser2net by RFC 2217 on a slow and stalling link") {
    check_every_live_value("telnet(rfc2217),tcp", "rfc2217", "");
}

TEST_CASE("a ser2net that offers RFC 2217 is given the line's format at each connection") {
    const Wire wire{danfoss()};
    Ser2net server{"telnet(rfc2217),tcp", wire.device()};
    const Gateway gateway{one_bus(server.url("tcp"), "comlynx") + "    addresses: [2.12.55]\n    stop_bits: 2\n"};
    REQUIRE(gateway.serves(1, sunspec_watts, 4321));
    CHECK(server.speed() == B19200);
    CHECK((server.mode().c_cflag & CSTOPB) != 0);

    server.stop();
    REQUIRE(gateway.serves(1, sunspec_watts, -0x0B));
    server.start();
    CHECK(gateway.serves(1, sunspec_watts, 4321, recovery));
    CHECK(server.speed() == B19200);
}

TEST_CASE("a ser2net that does not offer RFC 2217 is named when the port asks for it") {
    const Wire wire{danfoss()};
    const Ser2net server{"telnet,tcp", wire.device()};
    const auto read = pvgate({"read", server.url("rfc2217"), "--protocol", "solax"});
    CHECK(read.status == 1);
    CHECK(read.err.contains("the server does not agree to RFC 2217"));
}

TEST_CASE("ser2net's banner at night is no noise") {
    const Wire wire{{}};
    const Ser2net server{"tcp", wire.device(), R"(Welcome to port 1\r\n)"};
    const auto read = pvgate({"read", server.url("tcp"), "--protocol", "comlynx"});
    CHECK(read.status == 1);
    CHECK(read.err.contains("nothing heard; inverters are silent in the dark"));
}

} // namespace e2e

// Requests and replies are written out from the Modbus application protocol specification.
#include "gateway/system/socket.hpp"
#include "tests/e2e/rig/gateway.hpp"

#include <list>

namespace e2e {
namespace {

constexpr std::string_view read_watts = "00 07 00 00 00 06 01 03 9C 94 00 01";
constexpr std::string_view is_555 = "00 07 00 00 00 05 01 03 02 02 2B";

struct Producing {
    explicit Producing(const std::string& more = "", Words variables = {})
        : gateway(one_bus(wire.port()) + more, std::move(variables)) {
        REQUIRE(gateway.serves(1, 40095, 2'398'300 & 0xFFFF));
    }
    Wire wire{solax(captures::solax_live_50)};
    Gateway gateway;
};

} // namespace

TEST_CASE("exceptions come in the specification's order") {
    const Producing plant;
    Socket client{plant.gateway.modbus_port};
    const std::vector<std::array<std::string_view, 3>> cases{
        {"an unknown function, with a bad quantity too", "06 01 01 FF FF 00 00", "03 01 81 01"},
        {"a function above 127", "06 01 83 9C 40 00 01", "03 01 83 01"},
        {"quantity 0, at a bad address too", "06 01 03 FF FF 00 00", "03 01 83 03"},
        {"quantity 126", "06 01 04 9C 40 00 7E", "03 01 84 03"},
        {"a request cut short", "04 01 03 9C 40", "03 01 83 03"},
        {"an address in no block", "06 01 03 75 30 00 01", "03 01 83 02"},
        {"a range past 65535", "06 01 03 FF FF 00 02", "03 01 83 02"},
        {"no such unit", "06 09 03 9C 40 00 01", "03 09 83 0A"},
        {"a write to a measurement", "06 01 06 9C 94 00 01", "03 01 86 02"},
        {"a write to the limit without control", "06 01 06 9C DB 00 32", "03 01 86 02"},
        {"a byte count that contradicts the quantity", "09 01 10 9C DB 00 01 04 00 32", "03 01 90 03"},
        {"another kind of function 43", "05 01 2B 0D 01 00", "03 01 AB 01"},
        {"an unknown kind of identification", "05 01 2B 0E 05 00", "03 01 AB 03"},
        {"an unknown object", "05 01 2B 0E 04 70", "03 01 AB 02"},
        {"one object: the product code", "05 01 2B 0E 04 01",
         "18 01 2B 0E 04 82 00 00 01 01 0E 58 4D 55 30 36 32 41 41 30 30 30 30 30 31"},
        {"the gateway's vendor", "05 FF 2B 0E 04 00", "10 FF 2B 0E 04 82 00 00 01 00 06 70 76 67 61 74 65"},
        {"the gateway's count of inverters, on unit 0", "06 00 04 00 02 00 01", "05 00 04 02 00 01"},
    };
    for (const auto& [what, request, reply] : cases) {
        INFO(what);
        CHECK(client.ask(fmt::format("12 34 00 00 00 {}", request)) == fmt::format("12 34 00 00 00 {}", reply));
    }
    CHECK_FALSE(plant.wire.heard().contains("00 0A 12"));
    const int heartbeat = plant.gateway.word(255, 1);
    CHECK(eventually([&] { return plant.gateway.word(255, 1) > heartbeat; }));
}

TEST_CASE("requests may be split or pipelined and only a bad length ends a connection") {
    const Producing plant;
    Socket client{plant.gateway.modbus_port};
    for (std::size_t i = 0; i < read_watts.size(); i += 3) {
        client.send_hex(read_watts.substr(i, 2));
        pause(5ms);
    }
    CHECK(client.reply() == is_555);

    std::string batch = "00 01 00 05 00 06 01 03 9C 94 00 01";
    for (int id = 0; id < 200; ++id) {
        batch += fmt::format(" 00 {:02X} 00 00 00 06 01 03 9C 94 00 {}", id, id % 7 == 0 ? "00" : "01");
    }
    client.send_hex(batch);
    for (int id = 0; id < 200; ++id) {
        REQUIRE(client.reply() ==
                fmt::format("00 {:02X} 00 00 00 {}", id, id % 7 == 0 ? "03 01 83 03" : "05 01 03 02 02 2B"));
    }
    for (const char* header : {"00 01 00 00 00 01 01", "00 01 00 00 00 FF 01", "47 45 54 20 2F 20 48 54"}) {
        Socket wrong{plant.gateway.modbus_port};
        wrong.send_hex(header);
        CHECK(wrong.closed_by_peer());
    }
    CHECK(client.ask(read_watts) == is_555);
}

TEST_CASE("a deaf or half-spoken client delays nobody and gets whole replies in the end") {
    Producing plant;
    Socket mute{plant.gateway.modbus_port};
    mute.send_hex("00 01 00 00 00 06 01");
    Socket deaf{plant.gateway.modbus_port};
    deaf.fix_receive_buffer();
    // Their replies are more than the 4 MB to which Linux lets a send buffer grow.
    constexpr int requests = 25'000;
    for (int i = 0; i < requests; ++i) {
        deaf.send_hex("00 01 00 00 00 06 01 03 9C 40 00 78");
    }
    pause(1s);
    plant.gateway.stays_calm(2s);
    CHECK(
        std::stol(field(plant.gateway.body("/api/status").substr(plant.gateway.body("/api/status").find(R"("modbus")")),
                        "requests")) < requests);
    CHECK(Socket{plant.gateway.modbus_port}.ask(read_watts) == is_555);
    for (int i = 0; i < requests; ++i) {
        REQUIRE(deaf.reply().starts_with("00 01 00 00 00 F3 01 03 F0 53 75 6E 53"));
    }
}

TEST_CASE("a client that vanishes while its replies wait is let go") {
    Producing plant;
    const auto files = plant.gateway.process().open_files().size();
    {
        Socket deaf{plant.gateway.modbus_port};
        for (int i = 0; i < 5000; ++i) {
            deaf.send_hex("00 01 00 00 00 06 01 03 9C 40 00 78");
        }
        pause(1s);
        REQUIRE(plant.gateway.body("/metrics").contains("pvgate_modbus_clients 1\n"));
    }
    CHECK(eventually([&] { return plant.gateway.body("/metrics").contains("pvgate_modbus_clients 0\n"); }));
    CHECK(eventually([&] { return plant.gateway.process().open_files().size() <= files; }));
    plant.gateway.stays_calm(2s);
}

TEST_CASE("at the connection limit the longest idle makes way") {
    const Producing plant{"modbus: {max_connections: 3}\n"};
    std::list<Socket> clients;
    for (int i = 0; i < 3; ++i) {
        REQUIRE(clients.emplace_back(plant.gateway.modbus_port).ask(read_watts) == is_555);
    }
    REQUIRE(clients.front().ask(read_watts) == is_555);
    Socket newcomer{plant.gateway.modbus_port};
    CHECK(newcomer.ask(read_watts) == is_555);
    CHECK(std::next(clients.begin())->closed_by_peer());
    CHECK(clients.front().ask(read_watts) == is_555);
    CHECK(clients.back().ask(read_watts) == is_555);
}

TEST_CASE("only listed networks are served") {
    Producing plant{"modbus: {allow: [192.0.2.0/24, 127.0.0.0/8]}\n"};
    CHECK(plant.gateway.process().stop() == 0);
    plant.gateway.configure(one_bus(plant.wire.port()) + "modbus: {allow: [192.0.2.0/24, 127.0.0.2]}\n");
    plant.gateway.start();
    CHECK(Socket{plant.gateway.modbus_port}.closed_by_peer());
    CHECK(plant.gateway.logs("127.0.0.1 is not in modbus.allow"));
}

TEST_CASE("IPv6 is served") {
    // Some containers have no ::1. The mapped form still goes through an IPv6 socket.
    const std::string host = gateway::listen_on({"::1", 0}) ? "::1" : "::ffff:127.0.0.1";
    const std::uint16_t port = reserve_port();
    const Producing plant{
        fmt::format("modbus:\n  allow: [127.0.0.1, '::1']\n  listeners: [{{listen: '[{}]:{}'}}]\n", host, port)};
    CHECK(Socket{port, host}.ask(read_watts) == is_555);
}

TEST_CASE("each listener serves its own buses with unit ids from 1") {
    const Wire one{solax(captures::solax_live_50)};
    const Wire two{danfoss()};
    const std::uint16_t east = reserve_port();
    const std::uint16_t west = reserve_port();
    const Gateway gateway{one_bus(one.port()) + fmt::format(R"(  - {{name: yard, port: {}, addresses: [2.12.55]}}
modbus:
  plant_unit: 126
  plant_max_power: 30 kW
  listeners:
    - {{listen: {}, buses: [roof]}}
    - {{listen: {}, buses: [yard]}}
)",
                                                            two.port(), east, west),
                          {"PVGATE_MODBUS=off"}};
    CHECK(eventually([&] { return gateway.read(1, sunspec_watts, 1, east) == Registers{555}; }));
    CHECK(eventually([&] { return gateway.read(1, sunspec_watts, 1, west) == Registers{4321}; }));
    CHECK(gateway.read(2, sunspec_watts, 1, west) == std::unexpected(0x0A));
    CHECK(eventually([&] { return gateway.read(126, sunspec_watts, 2, east) == Registers{4876, 0}; }));
}

TEST_CASE("a block from a spreadsheet's CSV is served and listed") {
    const gateway::TemporaryDirectory directory;
    write_file(directory.path() / "tags.csv",
               "\xEF\xBB\xBFTag list;;;;\r\n;;;;\r\nPoint;Address;Type;Scale;Word order\r\n"
               "ac_voltage_l1;3000;uint16;0,1;\r\n;;;;\r\nenergy_total;3001;UINT32;0,001;low_first\r\n"
               "ac_power;3003;float32;;\r\nenergy_total;3005;int16;0,001;\r\n");
    const Producing plant{
        fmt::format("modbus:\n  blocks:\n    - {{name: '=cmd()', csv: {}/tags.csv}}\n", directory.path().string())};
    // 555 is 0x440AC000 in IEEE 754, and 2398300 does not fit 16 bits.
    CHECK(plant.gateway.read(1, 3000, 6) == Registers{2389, 0x985C, 0x0024, 0x440A, 0xC000, 0x8000});

    const std::string csv = plant.gateway.command({"map", "--format", "csv"}).out;
    CHECK(csv.contains(
        "\n1,XMU062AA000001,roof,'=cmd(),energy_total,3001,403002,uint32,2,0.001,kWh,low_first,Energy total\r\n"));
    CHECK(csv.contains("101.W,40084,440085,int16,1,1,W,,AC power\r\n"));
    CHECK(csv.contains("\n247,plant,"));
    CHECK(is_json(plant.gateway.command({"map", "--json"}).out));
    CHECK(plant.gateway.command({"map", "--format", "markdown"}).out.starts_with("| unit_id |"));
    CHECK(plant.gateway.command({"map", "--format", "xml"}).status == 2);
}

} // namespace e2e

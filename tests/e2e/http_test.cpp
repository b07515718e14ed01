#include "gateway/store/schema.hpp"
#include "tests/e2e/rig/gateway.hpp"
#include "tests/support/damage.hpp"

#include <list>
#include <netinet/in.h>
#include <sys/socket.h>

namespace e2e {
namespace {

/// The response that a client at 127.0.0.`client` gets; empty if it is turned away.
std::string get_from(std::uint32_t client, const Gateway& gateway, const std::string& target) {
    const gateway::Fd socket{::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    const sockaddr_in from{AF_INET, 0, {htonl(0x7F00'0000 + client)}, {}};
    const sockaddr_in to{AF_INET, htons(gateway.http_port), {htonl(INADDR_LOOPBACK)}, {}};
    REQUIRE(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&from), sizeof from) == 0);
    REQUIRE(::connect(socket.get(), reinterpret_cast<const sockaddr*>(&to), sizeof to) == 0);
    const std::string request = "GET " + target + " HTTP/1.0\r\n\r\n";
    ::send(socket.get(), request.data(), request.size(), MSG_NOSIGNAL);
    std::string response(12, '\0');
    const auto size = ::recv(socket.get(), response.data(), response.size(), MSG_WAITALL);
    return size > 0 ? response : "";
}

} // namespace

TEST_CASE("the API and the metrics carry the right values and keep names as text") {
    const Wire wire{solax(captures::solax_live_50)};
    const Gateway gateway{one_bus(wire.port()) + "inverters:\n  XMU062AA000001: {name: '<b>\"Süd\" \\'}\n"};
    REQUIRE(gateway.serves(1, 40095, 2'398'300 & 0xFFFF));
    const std::string inverters = gateway.body("/api/inverters");
    CHECK(inverters.contains(R"("name":"<b>\"Süd\" \\")"));
    CHECK(inverters.contains(R"("ac_voltage_l1":{"value":238.9,"quality":"good")"));
    for (const char* route :
         {"/api/inverters", "/api/inverters/XMU062AA000001", "/api/status", "/api/points", "/api/history"}) {
        INFO(route);
        CHECK(is_json(gateway.body(route)));
    }
    CHECK(gateway.body("/api/status").contains(captures::solax_live_50));
    const std::string metrics = gateway.body("/metrics");
    CHECK(metrics.contains("\npvgate_ac_power_watts{serial=\"XMU062AA000001\"} 555\n"));
    CHECK(metrics.contains("\npvgate_energy_joules_total{serial=\"XMU062AA000001\"} 8633880000\n"));
    CHECK(metrics.contains(R"(name="<b>\"Süd\" \\")"));
    CHECK(gateway.get("/").contains("Content-Type: text/html"));
    for (const char* route : {"/nothing", "/../pvgate.yaml", "/api/inverters/nobody"}) {
        CHECK(gateway.get(route).starts_with("HTTP/1.1 404"));
    }
    CHECK(gateway.get("/api/history?from=yesterday").starts_with("HTTP/1.1 400"));
}

TEST_CASE("a password guards everything but the health check") {
    const Gateway gateway{one_bus("/nonexistent/secret-place") + "http: {password: 'open sesame'}\n"};
    for (const char* route : {"/", "/api/status", "/metrics", "/api/history.csv"}) {
        INFO(route);
        CHECK(gateway.get(route).starts_with("HTTP/1.1 401"));
        // RFC 7617's example, and then the same without its last letter.
        CHECK(gateway.get(route, "Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==\r\n").starts_with("HTTP/1.1 200"));
        CHECK(gateway.get(route, "Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2Ft\r\n").starts_with("HTTP/1.1 401"));
    }
    CHECK(gateway.body("/healthz") == "a port is down\n");
}

TEST_CASE("only the addresses in http.allow are served but the health check works") {
    const Wire wire{solax(captures::solax_live_50)};
    const bool in_file = GENERATE(true, false);
    const Gateway gateway{
        one_bus(wire.port()) + (in_file ? "http: {allow: [127.0.0.2/31]}\n" : ""),
        {in_file ? "PVGATE_HTTP_ALLOW=" : "PVGATE_HTTP_ALLOW=127.0.0.2, 127.0.0.3", "PVGATE_HTTP_PASSWORD="}};
    CHECK(eventually([&] { return gateway.command({"health"}).status == 0; }));
    for (const char* route : {"/", "/api/status", "/metrics", "/api/history.csv"}) {
        INFO(route);
        CHECK(get_from(3, gateway, route) == "HTTP/1.1 200");
        CHECK(get_from(4, gateway, route).empty());
        CHECK(get_from(1, gateway, route) == "HTTP/1.1 403");
    }
    CHECK(get_from(4, gateway, "/healthz").empty());
    CHECK(gateway.logs("127.0.0.4 is not in http.allow"));
}

TEST_CASE("a gateway with an empty password does not start") {
    const gateway::TemporaryDirectory directory;
    write_file(directory.path() / "pvgate.yaml", one_bus("/nonexistent") + "http:\n  password: #hunter2\n");
    const auto result = pvgate({"run", "-c", directory.path() / "pvgate.yaml"}, "", {"PVGATE_HTTP_PASSWORD="});
    CHECK(result.status == 2);
    CHECK(result.err.contains("http.password is empty; put a password in quotes"));
}

TEST_CASE("the status names a serial number that matches no inverter") {
    const Wire wire{solax(captures::solax_live_50)};
    const Gateway gateway{one_bus(wire.port()) + "inverters:\n  XMU062AAO00001: {name: Shed}\n"};
    CHECK(gateway.logs(R"("XMU062AAO00001" under inverters matches no inverter that has answered; did you mean ")" +
                       solax_serial));
    CHECK(gateway.body("/api/status").contains(R"("warnings":["\"XMU062AAO00001\" under inverters)"));
}

TEST_CASE("damage to the history is reported and the download has the rest") {
    Gateway gateway{one_bus("/nonexistent")};
    CHECK(gateway.process().stop() == 0);
    CHECK_FALSE(gateway.log().contains("pvgate.db"));
    const auto file = gateway::state_file(gateway.state());
    gateway::Database{file, gateway::Database::Mode::existing}.execute(
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000) "
        "INSERT INTO history (id, running, time, serial, ac_power, energy_today, energy_total) "
        "SELECT i, 60 * i, 60 * i, '', 0, 0, 0 FROM n; PRAGMA wal_checkpoint(TRUNCATE)");
    tests::overwrite_page(file, tests::table_leaf, 0.5);
    gateway.start();
    const std::string samples = gateway.body("/api/history");
    CHECK(is_json(samples));
    CHECK(occurrences(samples, R"("id")") > 4700);
    CHECK(gateway.logs("the history in " + file.string() + " is damaged"));
    CHECK(
        eventually([&] { return gateway.body("/api/status").contains(R"("saving":true,"problem":"the history in)"); }));
    CHECK(gateway.body("/metrics").contains("pvgate_store_up 1"));
}

TEST_CASE("HTTP is read-only and limits size and time and connections") {
    const Gateway gateway{one_bus("/nonexistent")};
    const auto answer = [&](const std::string& request) {
        Socket socket{gateway.http_port};
        socket.send(request);
        return socket.receive(12);
    };
    CHECK(answer("POST /api/inverters HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}") == "HTTP/1.1 405");
    CHECK(answer("GET / HTTP/1.1\r\nCookie: " + std::string(9000, 'x') + "\r\n\r\n") == "HTTP/1.1 431");
    CHECK(answer("\x16\x03\x01 not HTTP at all\r\n\r\n") == "HTTP/1.1 400");

    Socket twice{gateway.http_port};
    twice.send("HEAD /api/inverters HTTP/1.1\r\n\r\nGET /api/inverters HTTP/1.1\r\nConnection: close\r\n\r\n");
    const std::string both = twice.receive(10'000);
    CHECK(occurrences(both, "HTTP/1.1 200") == 2);
    CHECK(both.ends_with("\r\n\r\n1\r\n[\r\n2\r\n]\n\r\n0\r\n\r\n"));

    std::list<Socket> dawdlers;
    for (int i = 0; i < 70; ++i) {
        dawdlers.emplace_back(gateway.http_port).send("GET / HT");
    }
    CHECK(dawdlers.front().closed_by_peer(5s));
    CHECK_FALSE(dawdlers.back().closed_by_peer(0s));
    CHECK(gateway.get("/api/points").starts_with("HTTP/1.1 200"));
    CHECK(dawdlers.back().closed_by_peer(20s));
}

} // namespace e2e

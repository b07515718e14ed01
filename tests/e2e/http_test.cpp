#include "tests/e2e/rig/gateway.hpp"

#include <list>

namespace e2e {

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

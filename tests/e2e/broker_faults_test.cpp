#include "tests/e2e/rig/gateway.hpp"

#include <utility>

namespace e2e {
namespace {

const Words with_test_names{"LD_PRELOAD=" PVGATE_RESOLVER_SHIM, "ASAN_OPTIONS=verify_asan_link_order=0"};

void check_all_is_published(const Broker& broker) {
    CHECK(eventually(
        [&] {
            return broker.last("pvgate/pvgate/status") == "online" &&
                   field(broker.last(solax_topics + "state"), "ac_power") == "555" &&
                   !broker.last("homeassistant/sensor/pvgate_pvgate_XMU062AA000001/ac_power/config").empty();
        },
        recovery));
}

void check_polling_goes_on(Gateway& gateway, const Wire& wire, std::chrono::seconds time) {
    REQUIRE(gateway.serves(1, sunspec_watts, 555));
    const auto polls = occurrences(wire.heard(), captures::solax_read_live);
    gateway.stays_calm(time);
    CHECK(std::cmp_greater_equal(occurrences(wire.heard(), captures::solax_read_live) - polls, time.count() / 2));
    CHECK(gateway.word(1, sunspec_watts) == 555);
}

/// Keys and certificates in a directory, made by the openssl program.
class Authority {
public:
    Authority() { make("ca", {}); }
    [[nodiscard]] std::string file(const std::string& name) const { return directory_.path() / name; }
    void issue(const std::string& name, const std::string& valid_for) const {
        make(name, {"-CA", file("ca.crt"), "-CAkey", file("ca.key"), "-addext", "subjectAltName=" + valid_for,
                    "-addext", "basicConstraints=CA:FALSE"});
    }
    [[nodiscard]] std::string trust() const { return "  ca_file: " + file("ca.crt") + "\n"; }
    [[nodiscard]] std::string listener(const std::string& name) const {
        return fmt::format("allow_anonymous true\ncertfile {0}.crt\nkeyfile {0}.key\ncafile {1}\n", file(name),
                           file("ca.crt"));
    }

private:
    void make(const std::string& name, const Words& more) const {
        Words command{"openssl",
                      "req",
                      "-x509",
                      "-newkey",
                      "ec",
                      "-pkeyopt",
                      "ec_paramgen_curve:prime256v1",
                      "-nodes",
                      "-subj",
                      "/CN=" + name,
                      "-keyout",
                      file(name + ".key"),
                      "-out",
                      file(name + ".crt")};
        command.insert(command.end(), more.begin(), more.end());
        REQUIRE(run(command).status == 0);
    }
    gateway::TemporaryDirectory directory_;
};

std::string tls_section(const Broker& broker, const std::string& host = "localhost") {
    return fmt::format("mqtt:\n  url: mqtts://{}:{}\n", host, broker.port());
}

} // namespace

TEST_CASE("a broker that is absent and then restarted gets everything each time") {
    const Wire wire{solax(captures::solax_live_50)};
    Broker broker{"allow_anonymous true\n", false};
    Gateway gateway{one_bus(wire.port()) + broker.section()};
    REQUIRE(gateway.logs("connection refused"));
    check_polling_goes_on(gateway, wire, 4s);
    broker.start();
    check_all_is_published(broker);

    broker.restart("allow_anonymous true\n");
    check_all_is_published(broker);
    broker.publish(solax_topics + "set/power_limit", "50");
    CHECK(broker.shows(solax_topics + "result", "result", "refused"));
}

TEST_CASE("a stalled broker holds nothing up") {
    const Wire wire{solax(captures::solax_live_50)};
    Broker broker;
    Gateway gateway{one_bus(wire.port()) + broker.section()};
    check_all_is_published(broker);
    broker.process().signal(SIGSTOP);
    check_polling_goes_on(gateway, wire, 5s);
    REQUIRE(gateway.logs("no broker answers"));
    check_polling_goes_on(gateway, wire, 6s);
    broker.process().signal(SIGCONT);
    REQUIRE(eventually([&] { return occurrences(gateway.log(), ": connected") == 2; }, recovery));
    pause(2s);
    CHECK(broker.last("pvgate/pvgate/status") == "online");

    broker.process().signal(SIGSTOP);
    const auto began = std::chrono::steady_clock::now();
    CHECK(gateway.process().stop() == 0);
    CHECK(std::chrono::steady_clock::now() - began < 8s);
}

TEST_CASE("a broker whose name does not resolve holds nothing up") {
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker;
    const gateway::TemporaryDirectory directory;
    const auto flag = directory.path() / "resolver-up";
    Words variables = with_test_names;
    variables.push_back("TEST_RESOLVER_UP=" + flag.string());
    Gateway gateway{one_bus(wire.port()) + fmt::format("mqtt:\n  url: mqtt://broker.test:{}\n", broker.port()),
                    variables};
    REQUIRE(gateway.logs("the host name cannot be resolved"));
    check_polling_goes_on(gateway, wire, 6s);
    write_file(flag, "");
    check_all_is_published(broker);
}

TEST_CASE("a refused password is reported once and never shown") {
    const Wire wire{solax(captures::solax_live_50)};
    const gateway::TemporaryDirectory directory;
    const std::string users = directory.path() / "users";
    const std::string secret = "s3cret: #@/ü";
    const auto set_password = [&](const std::string& password) {
        REQUIRE(run({"mosquitto_passwd", "-c", "-b", users, "pv", password}).status == 0);
    };
    set_password("another");
    Broker broker{"password_file " + users + "\n"};
    write_file(directory.path() / "secret", secret + "\r\n");
    Gateway gateway{one_bus(wire.port()) + broker.section() +
                        fmt::format("  username: pv\n  password_file: {}/secret\n", directory.path().string()),
                    {"SECRET=" + secret}};
    REQUIRE(gateway.logs("the broker refuses the login"));
    check_polling_goes_on(gateway, wire, 5s);
    set_password(secret);
    broker.process().signal(SIGHUP);
    check_all_is_published(broker);
    CHECK_FALSE((gateway.log() + gateway.body("/api/status") + gateway.command({"check"}).out).contains("s3cret"));

    for (const auto& login :
         {broker.section() + "  username: pv\n  password: ${SECRET}\n",
          fmt::format("mqtt:\n  url: mqtt://pv:s3cret%3A%20%23%40%2F%C3%BC@127.0.0.1:{}\n", broker.port())}) {
        CHECK(gateway.process().stop() == 0);
        gateway.configure(one_bus(wire.port()) + login);
        gateway.start();
        CHECK(gateway.logs(": connected"));
        CHECK_FALSE((gateway.log() + gateway.body("/api/status") + gateway.command({"check"}).out).contains("s3cret"));
    }
}

TEST_CASE("proxy variables do not matter") {
    const Authority authority;
    authority.issue("broker", "DNS:localhost");
    const bool tls = GENERATE(false, true);
    const Broker broker{tls ? authority.listener("broker") : "allow_anonymous true\n"};
    const Wire proxy{{}, Wire::Kind::server};
    const std::string url = "http" + proxy.port().substr(3);
    const Gateway gateway{one_bus("/nonexistent") + (tls ? tls_section(broker) + authority.trust() : broker.section()),
                          {"http_proxy=" + url, "https_proxy=" + url, "no_proxy="}};
    CHECK(broker.shows("pvgate/pvgate/status", "", "online"));
    CHECK(proxy.heard().empty());
}

TEST_CASE("a broker is reached whatever its name lookup takes or gives") {
    using Case = std::pair<std::string, std::string>;
    const auto [host, address] = GENERATE(Case{"slow.test", "127.0.0.1"}, Case{"both.test", "::1"},
                                          Case{"both.test", "127.0.0.1"}, Case{"[::1]", "::1"});
    const bool tls = GENERATE(false, true);
    INFO(host << " at " << address << (tls ? " with TLS" : ""));
    const Authority authority;
    authority.issue("broker", host == "[::1]" ? "IP:::1" : "DNS:" + host);
    const Broker broker{tls ? authority.listener("broker") : "allow_anonymous true\n", true, address};
    const Gateway gateway{one_bus("/nonexistent") +
                              (tls ? tls_section(broker, host) + authority.trust()
                                   : fmt::format("mqtt:\n  url: mqtt://{}:{}\n", host, broker.port())),
                          with_test_names};
    CHECK(broker.shows("pvgate/pvgate/status", "", "online"));
    CHECK_FALSE(gateway.log().contains("trying again"));
}

TEST_CASE("TLS checks the host of the URL whichever address is used") {
    using Case = std::pair<std::string, std::string>;
    const auto [host, valid_for] =
        GENERATE(Case{"[::1]", "IP:::2,IP:127.0.0.1"}, Case{"both.test", "IP:::1,DNS:other.test"});
    const Authority authority;
    authority.issue("broker", valid_for);
    const Broker broker{authority.listener("broker"), true, "::1"};
    const Gateway gateway{one_bus("/nonexistent") + tls_section(broker, host) + authority.trust(), with_test_names};
    CHECK(gateway.logs("handshake failed; check that the broker's certificate"));
    CHECK(broker.heard("").empty());
}

TEST_CASE("TLS works with an own authority and a client certificate") {
    const Authority authority;
    authority.issue("broker", "DNS:localhost,IP:127.0.0.1");
    authority.issue("client", "DNS:gateway");
    const Wire wire{solax(captures::solax_live_50)};
    const Broker broker{authority.listener("broker") + "require_certificate true\n"};
    const std::string host = GENERATE("localhost", "127.0.0.1");
    const Gateway gateway{one_bus(wire.port()) + tls_section(broker, host) +
                          fmt::format("  ca_file: {0}\n  cert_file: {1}.crt\n  key_file: {1}.key\n",
                                      authority.file("ca.crt"), authority.file("client"))};
    CHECK(broker.shows(solax_topics + "state", "ac_power", "555"));
}

TEST_CASE("TLS refuses every wrong certificate") {
    const Authority authority;
    const Authority stranger;
    authority.issue("broker", "DNS:localhost");
    authority.issue("other", "DNS:other.test");
    stranger.issue("broker", "DNS:localhost");
    stranger.issue("client", "DNS:gateway");
    const std::string trust = authority.trust();
    const std::string strict = authority.listener("broker") + "require_certificate true\n";
    const std::vector<std::array<std::string, 3>> cases{
        {"another host's name", authority.listener("other"), trust},
        {"another authority", stranger.listener("broker"), trust},
        {"an authority that the system does not know", authority.listener("broker"), ""},
        {"no client certificate", strict, trust},
        {"a stranger's client certificate", strict,
         trust + fmt::format("  cert_file: {0}.crt\n  key_file: {0}.key\n", stranger.file("client"))},
    };
    for (const auto& [what, listener, keys] : cases) {
        const Broker broker{listener};
        const Gateway gateway{one_bus("/nonexistent") + tls_section(broker) + keys};
        INFO(what);
        CHECK(gateway.logs("handshake failed; check that the broker's certificate"));
        CHECK(broker.heard("").empty());
    }
}

TEST_CASE("TLS trusts the system's authorities where no other is named") {
    const Authority authority;
    authority.issue("broker", "DNS:localhost");
    const Broker broker{authority.listener("broker")};
    const Gateway gateway{one_bus("/nonexistent") + tls_section(broker), {"SSL_CERT_FILE=" + authority.file("ca.crt")}};
    CHECK(broker.shows("pvgate/pvgate/status", "", "online"));
}

} // namespace e2e

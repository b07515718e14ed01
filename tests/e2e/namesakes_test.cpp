// Two gateways on one broker that have the same name, or the same client id.
#include "tests/e2e/rig/gateway.hpp"

#include <algorithm>

namespace e2e {
namespace {

const std::string plant = "pvgate/pvgate/plant/state";
const std::string shared_name = R"(also has the name "pvgate")";

/// Two plants that differ in their power.
struct Neighbours {
    [[nodiscard]] std::string first_settings() const { return one_bus(first_wire.port()) + broker.section(); }
    [[nodiscard]] std::string second_settings() const { return one_bus(second_wire.port()) + broker.section(); }
    [[nodiscard]] std::ptrdiff_t states_with(const std::string& watts) const {
        return std::ranges::count(broker.heard("pvgate/pvgate/"), watts,
                                  [](const Received& state) { return field(state.payload, "ac_power"); });
    }

    Broker broker;
    Wire first_wire{solax(captures::solax_live_50)};
    Wire second_wire{solax(captures::solax_live_56)};
};

} // namespace

TEST_CASE("the second gateway with a name stays silent and both say so") {
    using Case = std::pair<std::string, std::string>;
    const auto [options, keys] =
        GENERATE(Case{"", ""}, Case{"", "  client_id: another\n"}, Case{"retain_available false\n", ""});
    INFO(options << keys);
    const Neighbours both{Broker{"allow_anonymous true\n" + options}};
    const Gateway first{both.first_settings()};
    REQUIRE(both.broker.shows(plant, "ac_power", "555"));
    const Gateway second{both.second_settings() + keys};
    CHECK(second.logs(shared_name + ", and this one publishes nothing"));
    CHECK(first.logs(shared_name));
    REQUIRE(second.serves(1, sunspec_watts, 248));
    CHECK(second.body("/api/status").contains("also has the name"));

    // The first plant goes on coming through, and nothing of the second ever has.
    const auto states = both.states_with("555");
    CHECK(eventually([&] { return both.states_with("555") > states + 2; }));
    CHECK(both.states_with("248") == 0);
    CHECK(both.broker.last("pvgate/pvgate/status") == "online");
    CHECK(occurrences(first.log(), ": connected") <= 2);
}

TEST_CASE("a waiting gateway takes the name when its holder has gone") {
    const Neighbours both;
    Gateway first{both.first_settings()};
    REQUIRE(both.broker.shows(plant, "ac_power", "555"));
    const Gateway second{both.second_settings()};
    REQUIRE(second.logs(shared_name));
    first.process().stop(SIGKILL);
    CHECK(both.broker.shows(plant, "ac_power", "248", 60s));
    CHECK(both.broker.shows("pvgate/pvgate/status", "", "online"));
}

TEST_CASE("renaming the second gateway leaves the first one's topics") {
    const Neighbours both;
    const Gateway first{both.first_settings()};
    REQUIRE(both.broker.shows(plant, "ac_power", "555"));
    Gateway second{both.second_settings()};
    REQUIRE(second.logs(shared_name));
    CHECK(second.process().stop() == 0);
    second.configure("name: barn\n" + both.second_settings());
    second.start();
    REQUIRE(both.broker.shows("pvgate/barn/plant/state", "ac_power", "248"));
    for (const Received& message : both.broker.heard("")) {
        INFO(message.topic);
        // Each gateway withdraws the limit's entity, which it does not offer.
        CHECK((!message.payload.empty() || message.topic.starts_with("homeassistant/number/")));
    }
    CHECK(both.broker.last("pvgate/pvgate/status") == "online");
}

TEST_CASE("a gateway puts back the topics that an earlier holder of its name clears") {
    const Neighbours both;
    Gateway earlier{both.second_settings()};
    REQUIRE(earlier.logs(": connected"));
    CHECK(earlier.process().stop() == 0);
    const Gateway holder{both.first_settings()};
    REQUIRE(both.broker.shows(plant, "ac_power", "555"));
    earlier.configure("name: barn\n" + both.second_settings());
    earlier.start();
    REQUIRE(both.broker.shows("pvgate/barn/status", "", "online"));
    CHECK(both.broker.shows("pvgate/pvgate/status", "", "online"));
    CHECK(both.broker.shows("homeassistant/sensor/pvgate_pvgate_plant/inverters/config", "name", "Inverters"));
}

TEST_CASE("a gateway does not take its own claim from before a crash for another's") {
    const Neighbours both;
    Gateway gateway{both.first_settings()};
    REQUIRE(both.broker.shows("pvgate/pvgate/status", "", "online"));
    gateway.process().stop(SIGKILL);
    REQUIRE(both.broker.shows("pvgate/pvgate/status", "", "offline"));
    gateway.start();
    CHECK(both.broker.shows("pvgate/pvgate/status", "", "online", recovery));
    CHECK_FALSE(gateway.log().contains(shared_name));
}

TEST_CASE("two gateways with one client id are told so") {
    const Neighbours both;
    const Gateway first{"name: roof\n" + both.first_settings() + "  client_id: solar\n"};
    const Gateway second{"name: barn\n" + both.second_settings() + "  client_id: solar\n"};
    CHECK(first.logs(R"(another client may have the client id "solar")"));
    CHECK(second.logs(R"(another client may have the client id "solar")"));
}

} // namespace e2e

#include "mapping/documents/topics.hpp"
#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

#include <algorithm>

using namespace tests;

namespace {

bool is_safe_level(const std::string& level) {
    return level.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-") ==
           std::string::npos;
}

} // namespace

TEST_CASE_METHOD(Rig, "topics are those of the public contract") {
    add("010001N101");
    const Topics topics{.gateway = "roof"};
    const Device& inverter = device("010001N101");
    CHECK(topics.status() == "pvgate/roof/status");
    CHECK(topics.of(inverter, name_of(Group::live)) == "pvgate/roof/010001N101/state");
    CHECK(topics.point(inverter, "ac_power") == "pvgate/roof/010001N101/point/ac_power");
    CHECK(topics.of(device(""), "state") == "pvgate/roof/plant/state");
    CHECK(topics.config(inverter, "sensor", "ac_power") ==
          "homeassistant/sensor/pvgate_roof_010001N101/ac_power/config");
}

TEST_CASE_METHOD(Rig, "the retained topics of an inverter are listed, so that they can be cleared") {
    add("A", {"power_limit"});
    report("A", 2000, "5000");
    const auto retained = Topics{.per_point = true}.retained(device("A"));
    for (const char* topic : {"pvgate/pvgate/A/availability", "pvgate/pvgate/A/state", "pvgate/pvgate/A/info",
                              "pvgate/pvgate/A/settings", "pvgate/pvgate/A/logs", "pvgate/pvgate/A/point/temperature",
                              "homeassistant/sensor/pvgate_pvgate_A/ac_power/config",
                              "homeassistant/number/pvgate_pvgate_A/power_limit/config"}) {
        INFO(topic);
        CHECK(std::ranges::count(retained, topic) == 1);
    }
}

TEST_CASE("a serial number is one topic level that no other topic has") {
    CHECK(topic_level("a/b+c#d e_") == "a_2Fb_2Bc_23d_20e_5F");
    CHECK(topic_level("plant") != "plant");
    CHECK(topic_level("status") != "status");
    check_property([](const std::string& serial) {
        const std::string level = topic_level(serial);
        RC_ASSERT(is_safe_level(level));
        RC_ASSERT(level == serial || topic_level(level) != level);
    });
}

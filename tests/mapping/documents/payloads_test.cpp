#include "mapping/core/text.hpp"
#include "mapping/documents/payloads.hpp"
#include "mapping/documents/table.hpp"
#include "mapping/documents/topics.hpp"
#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

using namespace tests;

namespace {

bool is_safe_level(const std::string& level) {
    return level.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-") ==
           std::string::npos;
}

bool has_control(std::string_view text) {
    return std::ranges::any_of(text, [](unsigned char c) { return c < 0x20 || c == 0x7F; });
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

TEST_CASE("the slow groups are flat documents with a time") {
    Rig rig{{.inverters = {{"A", {.name = "Barn", .unit = 3}}}}};
    rig.add("A", {"power_limit", "grid_voltage_max"});
    rig.read("A", {{"grid_voltage_max", dec("264.5")}});
    CHECK(group_payload(rig.device("A"), Group::info, rig.now.wall) ==
          R"({"time":"2026-06-21T12:00:00Z","serial":"A","name":"Barn","manufacturer":"Acme","model":"Sun 3",)"
          R"("firmware":"V1.00","rated_power":3000,"protocol":"test","bus":"roof","bus_address":"7","unit":3})");
    CHECK(group_payload(rig.device("A"), Group::settings, rig.now.wall) ==
          R"({"time":"2026-06-21T12:00:00Z","power_limit":null,"grid_voltage_max":264.5})");
    CHECK_FALSE(has_group(rig.device("A"), Group::logs));
}

TEST_CASE_METHOD(Rig, "the plant's state has the same keys before and after its first inverter") {
    const std::string no_grid_values =
        R"("ac_frequency":null,"ac_voltage_l1":null,"ac_voltage_l2":null,"ac_voltage_l3":null,)"
        R"("ac_current_l1":null,"ac_current_l2":null,"ac_current_l3":null})";
    CHECK(
        group_payload(device(""), Group::live, now.wall) ==
        R"({"time":"2026-06-21T12:00:00Z","link":"lost","inverters":0,"inverters_online":0,"inverters_lost":0,)"
        R"("power_complete":0,"energy_total":null,"energy_today":null,"state":null,"ac_power":null,"dc_power":null,)" +
            no_grid_values);
    add("A");
    report("A", 2000, "5000.1", "0.3");
    wait(15s);
    CHECK(group_payload(device(""), Group::live, now.wall) ==
          R"({"time":"2026-06-21T12:00:00Z","link":"online","inverters":1,"inverters_online":1,"inverters_lost":0,)"
          R"("power_complete":1,"energy_total":5000.1,"energy_today":0.3,"state":"producing","ac_power":2000,)"
          R"("dc_power":null,)" +
              no_grid_values);
}

TEST_CASE_METHOD(Rig, "results, history and the whole device are JSON with exact numbers") {
    CHECK(report_payload({"power_limit", "60", "mqtt", {Result::refused, "asleep"}}, now.wall) ==
          R"({"time":"2026-06-21T12:00:00Z","point":"power_limit","value":60,"result":"refused","reason":"asleep",)"
          R"("origin":"mqtt"})");
    CHECK(history_payload({7, now.wall, "A", dec("238.9"), {}, dec("0.001")}) ==
          R"({"id":7,"time":"2026-06-21T12:00:00Z","ac_power":238.9,"energy_today":null,"energy_total":0.001})");
    add("A");
    report("A", 555, "");
    wait(4s);
    JsonWriter writer;
    add_device(writer.object(), device("A"), now.steady);
    const auto points = nlohmann::json::parse(writer.finish()).at("points");
    CHECK(points.at("ac_power").dump() == R"({"age":4,"quality":"good","value":555})");
    CHECK(points.at("temperature").dump() == R"({"age":null,"quality":"unknown","value":null})");
}

TEST_CASE("a single value is never an empty message, which would delete its topic") {
    CHECK(point_payload(dec("238.9")) == "238.9");
    CHECK(point_payload({}) == "null");
    CHECK(point_payload(Names{}) == "none");
    CHECK(point_payload(Names{"earth", "relay"}) == "earth,relay");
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

TEST_CASE("foreign bytes stay text") {
    const std::string hostile{"a\0\x1B[2J\"\\\xFF", 9};
    CHECK(printable(hostile) == R"(a\x00\x1B[2J"\x5C\xFF)");
    CHECK(JsonWriter{}.add(hostile).finish() == R"("a\u0000\u001b[2J\"\\\\xFF")");
    CHECK(readable("S\u00FCd \u20AC \U0001F31E") == "S\u00FCd \u20AC \U0001F31E");
    CHECK(readable("\xC2\x9B \xC0\xAF \xED\xA0\x80 \xE2\x82") == R"(\xC2\x9B \xC0\xAF \xED\xA0\x80 \xE2\x82)");
}

TEST_CASE("any bytes give valid JSON, and one line with no control character in a table") {
    check_property([](const std::vector<std::uint8_t>& bytes) {
        const std::string text{bytes.begin(), bytes.end()};
        RC_ASSERT(nlohmann::json::accept(report_payload({text, text, text, {Result::refused, text}}, {})));
        const auto json = JsonWriter{}.add(printable(text)).finish();
        RC_ASSERT(nlohmann::json::parse(json).get<std::string>() == printable(text));
        RC_ASSERT(!has_control(point_payload(text)));
        for (const auto& table : {as_columns({{text}}), as_csv({{text}})}) {
            RC_ASSERT(!has_control(trim(table)));
        }
        RC_ASSERT(std::ranges::count(as_markdown({{text}}), '\n') == 2);
    });
}

TEST_CASE("text in a CSV cannot become a formula or another cell, and numbers stay numbers") {
    CHECK(csv_line({"=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "-3.5"}) ==
          "'=1+1,'+A1,'-A1,'@SUM(A1),' =1,\\x09=1,-3.5\r\n");
    CHECK(csv_line({"a,b", "a;=1", "say \"hi\"", "a\n=1"}) == "\"a,b\",\"a;=1\",\"say \"\"hi\"\"\",a\\x0A=1\r\n");
}

TEST_CASE("tables line up by characters, and Markdown cells stay cells") {
    CHECK(as_columns({{"unit", "x"}, {"°C", "y"}, {"\x1B", ""}}) == "unit  x\n°C    y\n\\x1B\n");
    CHECK(as_markdown({{"a", "b"}, {"x|y", "<i>"}}) == "| a | b |\n|---|---|\n| x\\|y | \\<i> |\n");
}

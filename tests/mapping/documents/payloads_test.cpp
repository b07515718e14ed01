#include "mapping/documents/payloads.hpp"
#include "tests/mapping/rig.hpp"

#include <nlohmann/json.hpp>

using namespace tests;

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
        R"("ac_frequency":null,"temperature":null,"ac_voltage_l1":null,"ac_voltage_l2":null,"ac_voltage_l3":null,)"
        R"("ac_current_l1":null,"ac_current_l2":null,"ac_current_l3":null,"name":"pvgate"})";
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

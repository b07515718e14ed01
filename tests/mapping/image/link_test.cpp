#include "mapping/documents/payloads.hpp"
#include "tests/mapping/rig.hpp"

using namespace tests;

namespace {

constexpr int sunspec_w = 40084;
constexpr int sunspec_st = 40108;
constexpr int no_answer = 0x0B;

void answer(Rig& rig, int watts) {
    rig.read("A", {{"ac_power", Decimal{watts}},
                   {"ac_current_l1", dec("2.4")},
                   {"ac_voltage_l1", dec("238.9")},
                   {"ac_frequency", dec("49.98")},
                   {"pv1_voltage", dec("200.5")},
                   {"pv1_current", dec("2.9")},
                   {"temperature", dec("-3")},
                   {"mode_code", dec("2")},
                   {"state", "producing"},
                   {"faults", Names{}},
                   {"energy_total", dec("2398.3")},
                   {"energy_today", dec("0.2")}});
}

std::string state_of(const Rig& rig) { return group_payload(rig.device("A"), Group::live, rig.now.wall); }
std::string_view quality(const Rig& rig, Point point) { return name_of(rig.device("A").find(point)->quality); }

struct Producing : Rig {
    Producing() {
        add("A");
        answer(*this, 555);
    }
};

} // namespace

TEST_CASE_METHOD(Producing, "an inverter that answers is online, with its values as read") {
    wait(29s);
    CHECK(state_of(*this) ==
          R"({"time":"2026-06-21T12:00:00Z","link":"online","energy_total":2398.3,"energy_today":0.2,)"
          R"("state":"producing","mode_code":2,"ac_power":555,"dc_power":581.5,"ac_frequency":49.98,"temperature":-3,)"
          R"("ac_voltage_l1":238.9,"ac_current_l1":2.4,"pv1_voltage":200.5,"pv1_current":2.9,"pv1_power":581.5,)"
          R"("faults":[],"name":"A"})");
    CHECK(quality(*this, "ac_power") == "good");
    CHECK(registers(1, sunspec_w) == Words{555});
    CHECK(registers(1, 0) == Words{0});
    CHECK(registers(1, 2, 2) == Words{0, 29});
}

TEST_CASE_METHOD(Producing, "silence from 125 W is sleep: no power all night, and the energy is kept") {
    answer(*this, 125);
    changes.clear();
    wait(30s);
    CHECK(
        state_of(*this) ==
        R"({"time":"2026-06-21T12:00:30Z","link":"asleep","energy_total":2398.3,"energy_today":0.2,)"
        R"("state":"sleeping","mode_code":null,"ac_power":0,"dc_power":0,"ac_frequency":null,"temperature":null,)"
        R"("ac_voltage_l1":null,"ac_current_l1":0,"pv1_voltage":null,"pv1_current":0,"pv1_power":0,"faults":null,"name":"A"})");
    CHECK(changes["A"].has(Group::live));
    CHECK_FALSE(changes["A"].has(Changes::availability));
    CHECK(quality(*this, "ac_power") == "assumed");
    CHECK(quality(*this, "energy_total") == "kept");
    CHECK(quality(*this, "model") == "kept");
    CHECK(quality(*this, "temperature") == "unknown");
    wait(9h);
    CHECK(exception(1, 40070, 52) == 0);
    CHECK(registers(1, sunspec_w) == Words{0});
    CHECK(registers(1, sunspec_st) == Words{2});
    CHECK(registers(1, 40080) == Words{0xFFFF});
    CHECK(registers(1, 40094, 2) == Words{0x0024, 0x985C});
    CHECK(registers(1, 0) == Words{1});
    CHECK(notices_with("is asleep") == 1);
}

TEST_CASE_METHOD(Producing, "silence from real output, or a port that is down, is a loss") {
    const bool port_down = GENERATE(false, true);
    changes.clear();
    if (port_down) {
        answer(*this, 0);
        now = {now.steady + 30s, now.wall + 30s};
        image->set_port("roof", false, now);
    } else {
        wait(30s);
    }
    CHECK(state_of(*this) ==
          R"({"time":"2026-06-21T12:00:30Z","link":"lost","energy_total":2398.3,"energy_today":0.2,"state":null,)"
          R"("mode_code":null,"ac_power":null,"dc_power":null,"ac_frequency":null,"temperature":null,)"
          R"("ac_voltage_l1":null,"ac_current_l1":null,"pv1_voltage":null,"pv1_current":null,"pv1_power":null,)"
          R"("faults":null,"name":"A"})");
    CHECK(changes["A"].has(Changes::availability));
    wait(12h);
    CHECK(notices_with("is lost") == 1);
    for (const int live : {sunspec_w, sunspec_st, 40094, 40195, 208}) {
        INFO(live);
        CHECK(exception(1, live) == no_answer);
    }
    CHECK(registers(1, 40004, 2) == text_words("Acme", 2));
    CHECK(registers(1, 0) == Words{2});
    CHECK(registers(1, 40, 4) == Words{0, 0, 0x0024, 0x985C});

    image->set_port("roof", true, now);
    answer(*this, 600);
    CHECK(registers(1, sunspec_w) == Words{600});
}

TEST_CASE("little output is 150 W, or 5% of the rated power if that is more") {
    struct Row {
        int rated;
        int watts;
        Link link;
    };
    for (const Row row : {Row{1000, 150, Link::asleep}, Row{1000, 151, Link::lost}, Row{12'500, 625, Link::asleep},
                          Row{12'500, 626, Link::lost}}) {
        INFO(row.watts);
        Rig rig{{.inverters = {{"A", {.rated_power = Decimal{row.rated}}}}}};
        rig.add("A");
        answer(rig, row.watts);
        rig.wait(30s);
        CHECK(rig.device("A").link() == row.link);
    }
}

TEST_CASE_METHOD(Producing, "a gateway that has missed the dusk finds the inverter asleep, with its total") {
    restart(10h - 30s);
    wait(30s);
    CHECK(
        state_of(*this) ==
        R"({"time":"2026-06-21T22:00:00Z","link":"asleep","energy_total":2398.3,"energy_today":0.2,)"
        R"("state":"sleeping","mode_code":null,"ac_power":0,"dc_power":0,"ac_frequency":null,"temperature":null,)"
        R"("ac_voltage_l1":null,"ac_current_l1":0,"pv1_voltage":null,"pv1_current":0,"pv1_power":0,"faults":null,"name":"A"})");
    CHECK(registers(1, 40094, 2) == Words{0x0024, 0x985C});
    CHECK(registers(1, 40020, 3) == text_words("Sun 3", 3));
}

TEST_CASE_METHOD(Producing, "an inverter whose bus has left the configuration is lost, and keeps its total") {
    settings.buses = {{.name = "barn"}};
    restart();
    CHECK(device("A").link() == Link::lost);
    CHECK(total("A") == "2398.3");
}

TEST_CASE_METHOD(Rig, "an inverter that has only just given its name is not said to be asleep at 0 W") {
    add("A");
    wait(1s);
    CHECK(device("A").link() == Link::online);
    CHECK(shown(device("A"), "ac_power") == "null");
}

TEST_CASE_METHOD(Producing, "the zeros of the night do not outlast the first answer") {
    answer(*this, 10);
    wait(9h);
    report("A", 20, "");
    CHECK(shown(device("A"), "ac_current_l1") == "null");
    CHECK(shown(device("A"), "state") == "null");
    CHECK(quality(*this, "model") == "kept");
}

TEST_CASE_METHOD(Producing, "a value that is no longer read does not freeze while others are") {
    for (int i = 0; i < 7; ++i) {
        wait(10s);
        read("A", {{"temperature", dec("20")}});
    }
    CHECK(shown(device("A"), "ac_power") == "null");
    CHECK(shown(device("A"), "ac_voltage_l1") == "238.9");
    repeat(30min, "A", 500, "");
    CHECK(shown(device("A"), "ac_voltage_l1") == "null");
}

TEST_CASE_METHOD(Producing, "a step of the wall clock changes no link and no age") {
    step_clock(GENERATE(-24h * 365 * 50, 24h * 365));
    wait(5s);
    CHECK(device("A").link() == Link::online);
    CHECK(shown(device("A"), "age") == "5");
}

TEST_CASE_METHOD(Rig, "the DC power is unknown while one input's is") {
    add("A", {"pv2_voltage", "pv2_current"});
    read("A", {{"pv1_voltage", dec("200")},
               {"pv1_current", dec("2")},
               {"pv2_voltage", dec("100")},
               {"pv2_current", dec("1")}});
    CHECK(shown(device("A"), "dc_power") == "500");
    read("A", {{"pv2_current", {}}});
    CHECK(shown(device("A"), "dc_power") == "null");
}

TEST_CASE_METHOD(Producing, "one serial number answering on two buses is not merged") {
    CHECK_FALSE(image->introduce("barn", {.serial = "A"}, now));
    CHECK_FALSE(image->update("barn", "A", {{"ac_power", dec("1")}}, now));
    CHECK(shown(device("A"), "ac_power") == "555");
    wait(30s);
    CHECK(image->introduce("barn", {.serial = "A"}, now));
    CHECK(device("A").unit() == 1);
}

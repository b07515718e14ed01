#include "tests/mapping/rig.hpp"

#include <fmt/format.h>
#include <fstream>
#include <utility>

using namespace tests;

namespace {

Tag tag(Point point, int address, Encoding encoding, std::string_view scale = "1") {
    return point_tag(point, address, encoding, encoding == Encoding::string ? 3 : words_of(encoding), dec(scale));
}

Words packed(Encoding encoding, const Value& value, std::string_view scale = "1", bool low_word_first = false) {
    Tag one = tag("ac_power", 0, encoding, scale);
    one.low_word_first = low_word_first;
    Words words(static_cast<std::size_t>(one.words));
    encode(one, value, words);
    return words;
}

void add_two(Rig& rig) {
    rig.add("A");
    rig.add("B", {}, "barn");
    rig.report("A", 2000, "5000");
    rig.report("B", 1000, "700");
    rig.wait(15s);
}

} // namespace

TEST_CASE("no released point has changed its name, address, type, scale or unit") {
    std::set<std::string> present;
    for (const Tag& one : native_block().tags) {
        present.insert(fmt::format("{}\t{}\t{}\t{}\t{}\t{}", one.address, one.name, name_of(one.encoding), one.words,
                                   one.scale.str(), one.unit.empty() ? "-" : one.unit));
    }
    std::ifstream released{PVGATE_SOURCE_DIR "/tests/mapping/registers/released_points.tsv"};
    int rows = 0;
    for (std::string line; std::getline(released, line);) {
        if (!line.starts_with('#')) {
            INFO(line);
            CHECK(present.contains(line));
            ++rows;
        }
    }
    CHECK(rows >= 300);
}

TEST_CASE("points have a name and addresses of their own") {
    int free = 0;
    std::set<std::string> names;
    for (const Tag& one : native_block().tags) {
        INFO(one.name);
        CHECK(one.address >= std::exchange(free, one.end()));
        CHECK(names.insert(one.name).second);
    }
    CHECK(free <= native_end);
}

TEST_CASE_METHOD(Rig, "the native block holds link, age, tallies and points") {
    add("A");
    read("A", {{"ac_power", dec("7000.5")},
               {"temperature", dec("-3.5")},
               {"state", "fault"},
               {"faults", Names{"earth", "relay"}},
               {"energy_total", dec("5000000.001")}});
    image->count("A", "replies", now.steady);
    image->count("A", "replies", now.steady);
    image->count("A", "rejected_frames", now.steady);
    wait(7s);
    CHECK(registers(1, 0, 10) == Words{0, 0xFFFF, 0, 7, 0, 2, 0, 0, 0, 1});
    CHECK(registers(1, 40, 4) == Words{0, 1, 0x2A05, 0xF201});
    CHECK(registers(1, 200) == Words{7});
    CHECK(registers(1, 208, 2) == Words{1, 0x1175});
    CHECK(registers(1, 209) == Words{0x1175});
    CHECK(registers(1, 214, 2) == Words{0xFFFF, 0xFFDD});
    CHECK(registers(1, 224, 2) == Words{0x8000, 0});
    CHECK(registers(1, 500, 32) == text_words("earth,relay", 32));
    CHECK(registers(1, 600, 16) == text_words("A", 16));
}

TEST_CASE_METHOD(Rig, "units 0 and 255 are the gateway, with a heartbeat and a directory") {
    const int unit = GENERATE(0, 255);
    CHECK(registers(unit, 0, 7) == Words{0, 0, 0, 0, 0, 247, 0});
    add_two(*this);
    wait(10s);
    report("A", 2000, "");
    wait(10s);
    CHECK(registers(unit, 0, 7) == Words{0, 35, 2, 1, 1, 247, 2});
    CHECK(registers(unit, 10, 16) == text_words("pvgate", 16));
    CHECK(registers(unit, 26, 8) == text_words("1.2.3", 8));
    CHECK(registers(unit, 100, 5) == Words{1, 0, 0, 0, 0x4100});
    CHECK(registers(unit, 120, 5) == Words{2, 2, 0, 0, 0x4200});
    CHECK(registers(unit, 140, 125) == Words(125, 0));
    CHECK(exception(unit, 40000) == 0x02);
}

TEST_CASE_METHOD(Rig, "a read is refused for its unit, then its address, then for a lost inverter") {
    add_two(*this);
    CHECK(exception(3, 65'000) == 0x0A);
    CHECK(exception(248, 40'000) == 0x0A);
    CHECK(exception(1, 39'999, 2) == 0x02);
    CHECK(exception(1, 40'207) == 0);
    CHECK(exception(1, 40'207, 2) == 0x02);
    CHECK(exception(1, 65'535, 125) == 0x02);
    wait(1min);
    CHECK(exception(1, 40'100, 125) == 0x02);
    CHECK(exception(1, 40'000, 125) == 0x0B);
    CHECK(exception(1, 40'000, 72) == 0);
    CHECK(exception(1, 0, 125) == 0);
}

TEST_CASE("a listener serves only its own buses") {
    Rig rig{{}, {.gateway = {}, .buses = {"barn"}}};
    add_two(rig);
    CHECK(rig.exception(1, 40000) == 0x0A);
    CHECK(rig.registers(2, 40084) == Words{1000});
}

TEST_CASE("every encoding packs a value in either word order, and has a pattern for what it cannot hold") {
    using enum Encoding;
    struct Row {
        Encoding encoding;
        std::string_view value;
        std::string_view scale;
        Words words;
    };
    const std::vector<Row> rows{
        {int16, "-238.9", "0.1", {0xF6AB}},
        {int16, "32767", "1", {0x7FFF}},
        {int16, "32767.5", "1", {0x8000}},
        {int16, "-40000", "1", {0x8000}},
        {int16, "555", "-1", {0xFDD5}},
        {uint16, "65534", "1", {0xFFFE}},
        {uint16, "65540", "1", {0xFFFF}},
        {uint16, "-2", "1", {0xFFFF}},
        {uint16, "12550", "100", {126}},
        {int32, "-70000", "1", {0xFFFE, 0xEE90}},
        {int32, "2147483649", "1", {0x8000, 0}},
        {uint32, "2398.3", "0.001", {0x0024, 0x985C}},
        {uint32, "4294967297", "1", {0xFFFF, 0xFFFF}},
        {int64, "-2", "1", {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFE}},
        {uint64, "5000000.001", "0.001", {0, 1, 0x2A05, 0xF201}},
        {uint64, "-2", "1", {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF}},
        {float32, "238.9", "1", {0x436E, 0xE666}},
        {float32, "1500", "1000", {0x3FC0, 0}},
        {float64, "238.9", "1", {0x406D, 0xDCCC, 0xCCCC, 0xCCCD}},
    };
    for (const auto& [encoding, value, scale, words] : rows) {
        INFO(fmt::format("{} as {}", value, name_of(encoding)));
        CHECK(packed(encoding, dec(value), scale) == words);
        CHECK(packed(encoding, dec(value), scale, true) == Words{words.rbegin(), words.rend()});
    }
    CHECK(packed(int16, {}) == Words{0x8000});
    CHECK(packed(uint32, {}) == Words{0xFFFF, 0xFFFF});
    CHECK(packed(int64, {}) == Words{0x8000, 0, 0, 0});
    CHECK(packed(float32, {}) == Words{0x7FC0, 0});
    CHECK(packed(float64, {}) == Words{0x7FF8, 0, 0, 0});
    CHECK(packed(string, {}) == Words{0, 0, 0});
    CHECK(packed(string, "abc") == Words{0x6162, 0x6300, 0});
    CHECK(packed(string, "abcdefgh") == Words{0x6162, 0x6364, 0x6566});
    CHECK(packed(string, "abcde\u00E4") == Words{0x6162, 0x6364, 0x6500});
}

TEST_CASE("a user's block shows every inverter, one inverter or the plant") {
    const auto block = [](int address) {
        return Block{"scada",
                     {tag("ac_power", address, Encoding::int16), tag("energy_total", address + 2, Encoding::uint16),
                      tag("link", address + 3, Encoding::string)}};
    };
    Block mixed{"mixed",
                {tag("ac_power", 0, Encoding::int16), tag("ac_power", 1, Encoding::int16),
                 tag("energy_total", 2, Encoding::int16)}};
    mixed.tags[1].serial = "B";
    mixed.tags[2].serial = "absent";
    Rig rig{{.reserved_units = {10, 11}},
            {.gateway = {},
             .blocks = {{block(3000)}, {block(3006), 0, "B"}, {block(5000), 0, ""}, {block(0), 10, "B"}, {mixed, 11}}}};
    add_two(rig);
    CHECK(rig.registers(1, 3000, 6) == Words{2000, 0, 5000, 0x6F6E, 0x6C69, 0x6E65});
    CHECK(rig.registers(2, 3005, 2) == Words{0x6E65, 1000});
    CHECK(rig.exception(1, 3005, 2) == 0x02);
    CHECK(rig.registers(247, 5000, 3) == Words{3000, 0, 5700});
    CHECK(rig.exception(247, 3000) == 0x02);
    CHECK(rig.registers(10, 0, 3) == Words{1000, 0, 700});
    CHECK(rig.exception(10, 40000) == 0x02);
    CHECK(rig.registers(11, 0, 3) == Words{3000, 1000, 0x8000});

    rig.repeat(1min, "A", 2100, "");
    CHECK(rig.registers(1, 3000) == Words{2100});
    CHECK(rig.exception(10, 0) == 0x0B);
    CHECK(rig.registers(10, 2, 3) == Words{700, 0x6C6F, 0x7374});
    CHECK(rig.registers(11, 0, 2) == Words{2100, 0x8000});
}

TEST_CASE("a lost inverter costs a block that spans inverters only its own values") {
    const auto power_of = [](const std::string& serial, int address) {
        Tag one = tag("ac_power", address, Encoding::int32);
        one.serial = serial;
        return one;
    };
    const Block beside{"beside", {tag("ac_power", 3000, Encoding::int32), power_of("A", 3002)}};
    Rig rig{{.reserved_units = {10, 11}},
            {.gateway = {},
             .blocks = {{{"both", {power_of("A", 0), power_of("B", 2), power_of("absent", 4)}}, 10},
                        {{"first", {tag("ac_power", 0, Encoding::int32)}}, 11, "A"},
                        {{"second", {tag("ac_power", 2, Encoding::int32)}}, 11, "B"},
                        {beside}}}};
    add_two(rig);
    rig.repeat(1min, "A", 1000, "");
    CHECK(rig.registers(10, 0, 6) == Words{0, 1000, 0x8000, 0, 0x8000, 0});
    CHECK(rig.registers(11, 0, 4) == Words{0, 1000, 0x8000, 0});
    CHECK(rig.registers(2, 3000, 4) == Words{0x8000, 0, 0, 1000});
    CHECK(rig.exception(2, 40084) == 0x0B);
}

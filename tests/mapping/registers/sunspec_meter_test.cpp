// Offsets are those of SunSpec's definitions of models 201 and 203, counted from the ID register.
#include "tests/mapping/meter_rig.hpp"

using namespace tests;

namespace {

constexpr int model = 40070;
constexpr std::uint16_t absent = 0x8000;

constexpr std::uint16_t minus(int number) { return static_cast<std::uint16_t>(-number); }

} // namespace

TEST_CASE_METHOD(MeterRig, "a single-phase meter is model 201") {
    // An SDM230's readings, as published by ieb/sdm230device.
    add_meter("M", Role::grid);
    read("M", {{"ac_voltage_l1", dec("244.52")},
               {"ac_current_l1", dec("1.371")},
               {"ac_power", dec("234.97")},
               {"apparent_power", dec("335.19")},
               {"reactive_power", dec("-239.04")},
               {"cos_phi", dec("0.701")},
               {"ac_frequency", dec("49.9")},
               {"energy_imported", dec("132.181")},
               {"energy_exported", dec("32.714")}});
    CHECK(registers(1, 40000, 4) == Words{0x5375, 0x6E53, 1, 66});
    CHECK(registers(1, 40020, 16) == text_words("modbus meter", 16));
    CHECK(registers(1, model, 2) == Words{201, 105});
    CHECK(registers(1, model + 2, 5) == Words{137, 137, absent, absent, minus(2)});
    CHECK(registers(1, model + 7, 9) == Words{2445, 2445, absent, absent, absent, absent, absent, absent, minus(1)});
    CHECK(registers(1, model + 16, 7) == Words{4990, minus(2), 235, 235, absent, absent, 0});
    CHECK(registers(1, model + 23) == Words{335});
    CHECK(registers(1, model + 28) == Words{minus(239)});
    CHECK(registers(1, model + 33, 5) == Words{701, 701, absent, absent, minus(1)});
    CHECK(registers(1, model + 38, 2) == Words{0, 32714});
    CHECK(registers(1, model + 46, 2) == Words{2, 1109});
    CHECK(registers(1, model + 54) == Words{0});
    CHECK(registers(1, model + 105, 4) == Words{0, 0, 0xFFFF, 0});
    CHECK(exception(1, model + 109) == 2);
    CHECK(registers(255, 100, 3) == Words{1, 0, 1});
}

TEST_CASE_METHOD(MeterRig, "a three-phase meter is model 203, with the mandatory points that it does not report") {
    add_meter("M", Role::grid, 3);
    read("M", {{"ac_voltage_l1", Decimal{230}},
               {"ac_voltage_l2", Decimal{230}},
               {"ac_voltage_l3", Decimal{236}},
               {"ac_current_l1", Decimal{1}},
               {"ac_current_l2", Decimal{2}},
               {"ac_current_l3", Decimal{7}},
               {"ac_power_l1", Decimal{200}},
               {"ac_power_l2", Decimal{400}},
               {"ac_power_l3", Decimal{-1600}},
               {"ac_power", Decimal{-1000}}});
    CHECK(registers(1, model, 6) == Words{203, 105, 1000, 100, 200, 700});
    // 230 V times the root of 3 is 398.4 V.
    CHECK(registers(1, model + 7, 8) == Words{2320, 2300, 2300, 2360, 4019, 3984, 4036, 4036});
    CHECK(registers(1, model + 18, 4) == Words{minus(1000), 200, 400, minus(1600)});
    CHECK(registers(1, model + 38, 2) == Words{0, 0});
    read("M", {{"ac_voltage_l1_l2", Decimal{390}}});
    CHECK(registers(1, model + 12) == Words{3900});
}

TEST_CASE_METHOD(MeterRig, "a meter's power is a number or an exception, never 'not implemented'") {
    add_meter("M", Role::grid);
    CHECK(exception(1, model + 18) == 0x0B);
    meter("M", 300, "132");
    CHECK(exception(1, model, 107) == 0);
    SECTION("stale") { wait(6s); }
    SECTION("too large") { meter("M", 40'000); }
    CHECK(exception(1, model, 107) == 0x0B);
    CHECK(registers(1, model + 46, 2) == Words{2, 928});
    CHECK(registers(1, 120, 4) == Words{0, 0, 2, 928});
}

TEST_CASE("a meter's rated power sets its steps") {
    MeterRig rig{{.inverters = {{"M", {.rated_power = Decimal{69'000}}}}}};
    rig.add_meter("M", Role::grid, 3);
    rig.meter("M", -40'000, "132");
    CHECK(rig.registers(1, model + 18, 5) == Words{minus(4000), absent, absent, absent, 1});
    CHECK(rig.registers(1, model + 46, 2) == Words{0, 13200});
    CHECK(rig.registers(1, model + 54) == Words{1});
}

TEST_CASE("user blocks show meters and the balance") {
    const auto tag = [](Point point, int address) { return point_tag(point, address, Encoding::int16, 1, Decimal{1}); };
    MeterRig rig{{},
                 {.gateway = {},
                  .blocks = {{.block = {"each", {tag("ac_power", 30000), tag("energy_imported", 30001)}}},
                             {.block = {"site", {tag("grid_power", 0), tag("load_power", 1)}}, .unit = 100}}}};
    rig.add_meter("M", Role::grid);
    rig.add("A");
    rig.report("A", 1000, "500");
    rig.meter("M", -400, "132");
    CHECK(rig.registers(1, 30000, 2) == Words{minus(400), 132});
    CHECK(rig.registers(100, 0, 2) == Words{minus(400), 600});
    rig.wait(6s);
    CHECK(rig.registers(100, 0, 2) == Words{absent, absent});
}

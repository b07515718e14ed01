#include "gateway/app/stray_serials.hpp"
#include "tests/gateway/plant.hpp"
#include "tests/support/catch.hpp"

namespace gateway {
namespace {

/// What is said of these entries under `inverters` once XMU152AA000001 has produced for so long.
mapping::Names warnings_after(Duration time, const mapping::Names& serials) {
    ControlledPlant plant;
    Config config;
    for (const auto& listed : serials) {
        config.inverters[listed];
    }
    StraySerials strays{config};
    plant.run(time, [&] { strays.review(plant.image, plant.line.now()); });
    return strays.warnings();
}

const std::string stray = R"(" under inverters matches no inverter that has answered)";
const std::string hint = R"(; did you mean "XMU152AA000001"?)";

} // namespace

TEST_CASE("a serial number that only looks like an inverter's is reported at once") {
    const std::string typed = GENERATE("XMU152AAO00001", "xmu152aa000001", "XMU152 AA00000l", "0XMU152AA000001");
    CHECK(warnings_after(5s, {typed}) == mapping::Names{'"' + typed + stray + hint});
}

TEST_CASE("any other stray serial number is reported after half an hour of answers") {
    CHECK(warnings_after(29min, {"XMU152AA000002"}).empty());
    CHECK(warnings_after(31min, {"XMU152AA000002"}) == mapping::Names{"\"XMU152AA000002" + stray + hint});
    CHECK(warnings_after(31min, {"XMU152AA000001", "XMU152AA000002"}) == mapping::Names{"\"XMU152AA000002" + stray});
}

TEST_CASE("a night proves nothing about a serial number, and its inverter ends the warning") {
    Config config;
    config.buses.push_back({.name = "roof"});
    config.inverters["A1"];
    config.modbus.blocks.push_back(
        {{.name = "scada", .tags = {mapping::point_tag("ac_power", 0, mapping::Encoding::int16, 1, Decimal{1})}}});
    config.modbus.blocks[0].block.tags[0].serial = "XMU152AAO00001";
    StraySerials strays{config};
    ControlledPlant plant;
    const mapping::Image dark{
        config.image_settings(), {[](const auto&, auto) {}, [](const auto&, bool) {}}, plant.clock()};
    for (Duration before = 12h; before > 0h; before -= 1min) {
        strays.review(dark, plant.line.now() - before);
    }
    CHECK(strays.warnings().empty());

    plant.run(31min, [&] { strays.review(plant.image, plant.line.now()); });
    REQUIRE(strays.warnings().size() == 2);
    CHECK(strays.warnings()[1].starts_with(R"("XMU152AAO00001" under modbus.blocks)"));
    REQUIRE(plant.image.introduce("roof", {.serial = "A1", .protocol = "solax", .address = "11"}, plant.clock()));
    strays.review(plant.image, plant.line.now());
    CHECK(strays.warnings().size() == 1);
}

} // namespace gateway

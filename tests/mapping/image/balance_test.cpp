#include "tests/mapping/meter_rig.hpp"

using namespace tests;

namespace {

struct House : MeterRig {
    explicit House(ImageSettings image_settings = {}) : MeterRig(std::move(image_settings)) {
        add("A");
        add_meter("M", Role::grid);
        report("A", 1000, "500");
        meter("M", -400);
    }
};

} // namespace

TEST_CASE_METHOD(MeterRig, "a plant with no grid meter has no grid_power and no load_power") {
    add("A");
    add_meter("M", GENERATE(Role::other, Role::pv));
    meter("M", -400);
    CHECK_FALSE(image->plant().has("grid_power"));
    CHECK_FALSE(image->plant().has("load_power"));
}

TEST_CASE_METHOD(House, "the load is the production plus the grid's power") {
    CHECK(balance() == "-400 600");
    image->update("barn", "M", {{"ac_power", dec("250.5")}}, now);
    CHECK(balance() == "250.5 1250.5"); // with no tick between
    CHECK(registers(247, 240, 4) == Words{0, 2505, 0, 12505});
    image->forget("M");
    wait(1s);
    CHECK_FALSE(image->plant().has("grid_power"));
}

TEST_CASE("both are null once the meter's power is stale") {
    const auto [interval, configured, life] = GENERATE(table<Duration, std::optional<Duration>, Duration>(
        {{1s, std::nullopt, 5s}, {5s, std::nullopt, 15s}, {1s, 2s, 2s}, {1s, 20s, 20s}}));
    House house{
        {.buses = {{.name = "roof"}, {.name = "barn", .interval = interval}}, .grid = {.stale_after = configured}}};
    house.wait(life);
    CHECK(house.balance() == "-400 600");
    // Other values do not keep the power fresh.
    house.read("M", {{"ac_frequency", Decimal{50}}});
    house.wait(100ms);
    CHECK(house.balance() == "null null");
    CHECK(house.notices_with("goes stale") == 0);
    house.report("A", 1000, "500");
    house.meter("M", 100);
    CHECK(house.balance() == "100 1100");
}

TEST_CASE_METHOD(House, "the load is null while the production is stale or incomplete, and the grid's power stays") {
    SECTION("an inverter falls silent") {
        for (const auto silence : {16s, 20s}) {
            wait(silence);
            meter("M", -400);
            CHECK(balance() == "-400 null");
        }
        REQUIRE(image->plant().link() == Link::lost);
        CHECK(registers(247, 240, 2) == Words{0xFFFF, 0xF060});
    }
    SECTION("another has not told its power") {
        add("B");
        meter("M", -400);
        CHECK(balance() == "-400 null");
    }
    SECTION("the gateway has just started") {
        restart();
        CHECK(balance() == "null null");
        meter("M", -400);
        CHECK(balance() == "-400 null");
    }
}

TEST_CASE("grid.meter overrules the roles") {
    House house{{.grid = {.meter = "N"}}};
    CHECK_FALSE(house.image->plant().has("grid_power"));
    house.add_meter("N", Role::other);
    house.meter("N", 70);
    CHECK(house.balance() == "70 1070");
}

TEST_CASE("a meter takes over from a grid power that was told, once the configuration says so") {
    House house{{.grid = {.told = true}}};
    house.image->tell_grid_power(Decimal{250}, house.now);
    REQUIRE(house.balance() == "250 1250");
    house.image->reconfigure({.buses = {{"roof"}, {"barn"}}}, house.now);
    house.meter("M", -400);
    CHECK(house.balance() == "-400 600");
}

TEST_CASE("a grid that is set up wrongly gives no figure, and a warning with the cause") {
    SECTION("two meters with the role") {
        House house;
        house.add_meter("N", Role::grid);
        house.meter("N", 70);
        CHECK(house.balance() == "null null");
        CHECK(house.notices_with("M and N both have the role") == 1);
        // As when one has replaced the other.
        house.wait(6s);
        house.meter("N", 70);
        CHECK(house.balance() == "70 1070");
    }
    SECTION("an inverter for the meter") {
        const House house{{.grid = {.meter = "A"}}};
        CHECK_FALSE(house.image->plant().has("grid_power"));
        CHECK(house.notices_with("grid.meter names A, which measures production") == 1);
    }
    SECTION("a bus that is too slow") {
        const House house{{.buses = {{.name = "roof"}, {.name = "barn", .interval = 5s}}, .grid = {.stale_after = 5s}}};
        CHECK(house.notices_with("goes stale between two readings of M") == 1);
    }
}

#include "gateway/http/routes.hpp"
#include "gateway/system/temporary.hpp"
#include "tests/support/catch.hpp"

#include <nlohmann/json.hpp>

namespace gateway {
namespace {

using mapping::Decimal;

struct Site {
    Site() {
        image.set_port("bus", true, now);
        for (const char* serial : {"B", "D"}) {
            image.introduce("bus", {.serial = serial}, now);
            image.update("bus", serial, {{"ac_power", Decimal{500}}}, now);
        }
        image.tick(now);
    }

    void add_meter(const std::string& serial, mapping::Role role, int watts) {
        image.introduce("bus", {.serial = serial, .kind = mapping::DeviceKind::meter, .role = role}, now);
        image.update("bus", serial, {{"ac_power", Decimal{watts}}, {"energy_imported", Decimal{2}}}, now);
        image.confirm(image.take_checkpoint(now), now);
    }

    [[nodiscard]] std::string get(const std::string& target) const {
        Response response = routes({target});
        for (bool more = response.more != nullptr; more;) {
            response.more([&](const std::optional<std::string>& part) {
                more = !part.value_or("").empty();
                response.body += part.value_or("");
            });
        }
        return response.body;
    }

    static std::string serials_in(const nlohmann::json& devices) {
        std::string serials;
        for (const auto& device : devices) {
            serials += device.value("serial", "?");
        }
        return serials;
    }
    [[nodiscard]] std::string listed(const std::string& target) const {
        return serials_in(nlohmann::json::parse(get(target)));
    }

    Now now = clock_now();
    TemporaryDirectory directory;
    Loop loop;
    Archive archive{loop, directory.path()};
    mapping::Image image{{}, {[](const auto&, auto) {}, [](const auto&, bool) {}}, now};
    Routes routes{image, archive, [this] { return Status{now, {}}; }, ""};
};

} // namespace

TEST_CASE_METHOD(Site, "a site without a meter shows no trace of one over HTTP") {
    CHECK(get("/api/meters") == "[]\n");
    CHECK(routes({"/api/history.csv"}).body.starts_with("time,serial,ac_power,energy_today,energy_total"));
    for (const std::string& text : {get("/api/status"), get("/metrics"), routes({"/api/history.csv"}).body}) {
        CHECK_THAT(text,
                   !Catch::Contains("grid_power") && !Catch::Contains("load_power") && !Catch::Contains("meter_"));
    }
}

TEST_CASE_METHOD(Site, "meters have routes and metrics of their own") {
    add_meter("A", mapping::Role::grid, -400);
    add_meter("C", mapping::Role::other, 70);
    CHECK(listed("/api/inverters") == "BD");
    CHECK(listed("/api/meters") == "AC");
    CHECK(get("/api/meters/A").contains(R"("ac_power":{"value":-400,)"));
    CHECK(routes({"/api/inverters/A"}).status == 404);
    CHECK(routes({"/api/meters/B"}).status == 404);

    const auto status = nlohmann::json::parse(get("/api/status"));
    CHECK(serials_in(status.at("inverters")) + " " + serials_in(status.at("meters")) == "BD AC");
    CHECK(status.at("plant").at("points").at("load_power").value("value", 0) == 600);
    CHECK(routes({"/api/history.csv"})
              .body.contains("energy_total,energy_imported,energy_exported,grid_power,load_power"));

    const std::string metrics = get("/metrics");
    for (const char* line :
         {R"(pvgate_meter_ac_power_watts{serial="A"} -400)",
          R"(pvgate_meter_energy_imported_joules_total{serial="A"} 7200000)",
          R"(pvgate_plant_grid_power_watts{serial="plant-pvgate"} -400)", R"(pvgate_meter_info{serial="C")"}) {
        CHECK_THAT(metrics, Catch::Contains(line));
    }
    CHECK_FALSE(metrics.contains(R"(pvgate_ac_power_watts{serial="A"})"));
    CHECK_FALSE(metrics.contains(R"(pvgate_inverter_info{serial="A")"));
}

} // namespace gateway

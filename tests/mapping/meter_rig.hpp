// The rig with meters.
#pragma once

#include "tests/mapping/rig.hpp"

namespace tests {

struct MeterRig : Rig {
    using Rig::Rig;

    /// On the bus "barn".
    void add_meter(const std::string& serial, Role role, int phases = 1) {
        image->introduce(
            "barn", {.serial = serial, .protocol = "modbus", .address = "1", .kind = DeviceKind::meter, .role = role},
            now);
        read(serial, {{"phases", Decimal{phases}}});
    }

    /// An empty text leaves a counter out.
    void meter(const std::string& serial, int watts, std::string_view imported = "", std::string_view exported = "") {
        Readings readings{{"ac_power", Decimal{watts}}};
        for (const auto& [point, text] :
             {std::pair{Point{"energy_imported"}, imported}, {Point{"energy_exported"}, exported}}) {
            if (!text.empty()) {
                readings.push_back({point, dec(text)});
            }
        }
        read(serial, readings);
    }

    /// The same once a minute, beginning a minute from now.
    void meter_for(Duration duration, const std::string& serial, int watts, std::string_view imported,
                   std::string_view exported) {
        for (; duration > Duration{}; duration -= 1min) {
            now = {now.steady + 1min, now.wall + 1min};
            meter(serial, watts, imported, exported);
        }
    }

    [[nodiscard]] std::string plant(Point point) const { return shown(image->plant(), point); }
    /// "grid_power load_power"
    [[nodiscard]] std::string balance() const { return plant("grid_power") + " " + plant("load_power"); }
    /// "energy_imported energy_exported"
    [[nodiscard]] std::string counters(const std::string& serial) const {
        return shown(device(serial), "energy_imported") + " " + shown(device(serial), "energy_exported");
    }
};

} // namespace tests

#include "protocols/drivers/comlynx/status.hpp"

#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

using mapping::State;

constexpr auto unilynx_modes = std::to_array<Mode>({
    {4, 4, "standby", State::standby},
    {5, 5, "connecting", State::starting},
    {6, 6, "on_grid", State::producing},
});

constexpr auto triplelynx_modes = std::to_array<Mode>({
    {0, 9, "off_grid", State::off},
    {10, 49, "booting", State::starting},
    {50, 59, "connecting", State::starting},
    {60, 69, "on_grid", State::producing},
    {70, 79, "fail_safe", State::fault},
    {80, 89, "shut_down", State::sleeping},
});

constexpr auto dlx_modes = std::to_array<Mode>({
    {0, 0, "off", State::off},
    {1, 1, "sleeping", State::sleeping},
    {2, 2, "starting", State::starting},
    {3, 3, "running", State::producing},
    {4, 4, "derating", State::throttled},
    {5, 5, "shutting_down", State::standby},
    {6, 6, "shut_down", State::off},
    {7, 7, "service", State::standby},
});

constexpr auto unilynx_events = std::to_array<std::pair<int, std::string_view>>({
    {1, "internal_supply_3v3"},
    {2, "internal_supply_5v"},
    {3, "internal_supply_15v"},
    {4, "pv_over_voltage"},
    {5, "snubber_voltage"},
    {7, "bus_voltage"},
    {8, "grid_voltage"},
    {9, "grid_frequency"},
    {12, "power_module_current"},
    {13, "ens"},
    {14, "ens_ram"},
    {15, "ens_flash_checksum"},
    {16, "ens_eeprom_checksum"},
    {17, "hardware_trip"},
    {25, "over_temperature"},
    {26, "eeprom_read"},
    {27, "eeprom_country_settings_checksum"},
    {29, "eeprom_parameter_limit"},
    {44, "ens_link"},
    {45, "grid_impedance"},
    {48, "pv_configuration"},
    {50, "earth"},
    {51, "ens_ram_mismatch"},
});

struct Category {
    int first;
    int last;
    std::string_view name;
};

constexpr auto triplelynx_events = std::to_array<Category>({
    {1, 37, "grid"},
    {40, 99, "grid"},
    {246, 246, "grid"},
    {103, 111, "pv"},
    {115, 200, "pv"},
    {38, 39, "fail_safe"},
    {100, 102, "fail_safe"},
    {112, 114, "fail_safe"},
    {225, 244, "fail_safe"},
    {248, 251, "fail_safe"},
    {350, 400, "fail_safe"},
    {201, 224, "internal"},
    {247, 247, "internal"},
    {252, 299, "internal"},
    {300, 349, "derate"},
});

} // namespace

std::span<const Mode> modes_of(Model model) {
    if (model == Model::unilynx) {
        return unilynx_modes;
    }
    if (model == Model::dlx) {
        return dlx_modes;
    }
    return triplelynx_modes;
}

std::string event_name(Model model, std::int64_t code) {
    if (code == 0) {
        return "none";
    }
    for (const auto& [number, name] : unilynx_events) {
        if (model == Model::unilynx && number == code) {
            return std::string{name};
        }
    }
    for (const Category& category : triplelynx_events) {
        if (model != Model::unilynx && model != Model::dlx && code >= category.first && code <= category.last) {
            return fmt::format("{}_{}", category.name, code);
        }
    }
    return fmt::format("event_{}", code);
}

Hardware hardware_of(std::int64_t id) {
    switch (id) {
    case 1:
        return {"AC module 1600 W", Decimal{1600}};
    case 2:
        return {"AC module 3200 W", Decimal{3200}};
    case 3:
        return {"AC module 4800 W", Decimal{4800}};
    case 4:
        return {"DC module, medium voltage"};
    case 5:
        return {"DC module, high voltage"};
    case 6:
        return {"10 kW inverter", Decimal{10'000}};
    case 7:
        return {"12.5 kW inverter", Decimal{12'500}};
    case 8:
        return {"15 kW inverter", Decimal{15'000}};
    case dlx_hardware_type:
        return {"DLX"};
    default:
        return {fmt::format("type {}", id)};
    }
}

} // namespace protocols::comlynx

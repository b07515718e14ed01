#include "protocols/drivers/comlynx/parameters.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>

namespace protocols::comlynx {
namespace {

using enum Tier;
using enum Meaning;

constexpr std::array<std::string_view, 5> model_names{"TripleLynx", "UniLynx", "FLX", "SLX", "DLX"};

constexpr auto triplelynx_table = std::to_array<Parameter>({
    {"ac_power", {8, 0x02, 0x46}, 0, vital},
    {"mode_code", {8, 0x0A, 0x02}, 0, vital, mode},
    {"energy_total", {8, 0x01, 0x02}, 3, live},
    {"energy_today", {8, 0x02, 0x4A}, 3, live},
    {"event_code", {8, 0x0A, 0x28}, 0, live, event},
    {"pv1_voltage", {8, 0x02, 0x28}, 1, live},
    {"pv2_voltage", {8, 0x02, 0x29}, 1, live},
    {"pv3_voltage", {8, 0x02, 0x2A}, 1, live},
    {"pv1_current", {8, 0x02, 0x2D}, 3, live},
    {"pv2_current", {8, 0x02, 0x2E}, 3, live},
    {"pv3_current", {8, 0x02, 0x2F}, 3, live},
    {"pv1_power", {8, 0x02, 0x32}, 0, live},
    {"pv2_power", {8, 0x02, 0x33}, 0, live},
    {"pv3_power", {8, 0x02, 0x34}, 0, live},
    {"ac_voltage_l1", {8, 0x02, 0x3C}, 1, live},
    {"ac_voltage_l2", {8, 0x02, 0x3D}, 1, live},
    {"ac_voltage_l3", {8, 0x02, 0x3E}, 1, live},
    {"ac_current_l1", {8, 0x02, 0x3F}, 3, live},
    {"ac_current_l2", {8, 0x02, 0x40}, 3, live},
    {"ac_current_l3", {8, 0x02, 0x41}, 3, live},
    {"ac_frequency", {8, 0x02, 0x50}, 3, live},
    {"ac_power_l1", {8, 0x02, 0x42}, 0, detail},
    {"ac_power_l2", {8, 0x02, 0x43}, 0, detail},
    {"ac_power_l3", {8, 0x02, 0x44}, 0, detail},
    {"pv1_energy_total", {8, 0x02, 0x37}, 3, detail},
    {"pv2_energy_total", {8, 0x02, 0x38}, 3, detail},
    {"pv3_energy_total", {8, 0x02, 0x39}, 3, detail},
    {"ac_voltage_10min_l1", {8, 0x02, 0x5B}, 1, detail},
    {"ac_voltage_10min_l2", {8, 0x02, 0x5C}, 1, detail},
    {"ac_voltage_10min_l3", {8, 0x02, 0x5D}, 1, detail},
    {"ac_voltage_l1_l2", {8, 0x02, 0x5E}, 1, detail},
    {"ac_voltage_l2_l3", {8, 0x02, 0x5F}, 1, detail},
    {"ac_voltage_l3_l1", {8, 0x02, 0x60}, 1, detail},
    {"energy_today_l1", {8, 0x02, 0x47}, 3, detail},
    {"energy_today_l2", {8, 0x02, 0x48}, 3, detail},
    {"energy_today_l3", {8, 0x02, 0x49}, 3, detail},
    {"meter_energy_today", {8, 0x02, 0x4B}, 3, detail},
    {"dc_injection_l1", {8, 0x02, 0x4C}, 3, detail},
    {"dc_injection_l2", {8, 0x02, 0x4D}, 3, detail},
    {"dc_injection_l3", {8, 0x02, 0x4E}, 3, detail},
    {"ac_frequency_l1", {8, 0x02, 0x61}, 3, detail},
    {"ac_frequency_l2", {8, 0x02, 0x62}, 3, detail},
    {"ac_frequency_l3", {8, 0x02, 0x63}, 3, detail},
    {"irradiation_total", {8, 0x02, 0x06}, 0, detail},
    {"irradiance", {8, 0x02, 0x02}, 0, detail},
    {"irradiance_sensor_temperature", {8, 0x02, 0x05}, 0, detail},
    {"ambient_temperature", {8, 0x02, 0x03}, 0, detail},
    {"module_temperature", {8, 0x02, 0x04}, 0, detail},
    {"rated_power", {8, 0x47, 0x01}, 0, identity},
    {"firmware", {8, 0x32, 0x28}, 0, identity, version},
    {"hardware_type", hardware_type, 0, identity, hardware},
});

constexpr auto unilynx_table = std::to_array<Parameter>({
    {"ac_power", {4, 0x01, 0x01}, 0, vital},
    {"mode_code", {4, 0x0A, 0x02}, 0, vital, mode},
    {"energy_total", {4, 0x01, 0x02}, 3, live},
    {"energy_today", {4, 0x01, 0x04}, 3, live},
    {"event_code", {13, 0x0A, 0x28}, 0, live, event},
    {"ac_voltage_l1", {13, 0x02, 0x14}, 0, live},
    {"ac_current_l1", {13, 0x02, 0x15}, 3, live},
    {"ac_frequency", {13, 0x02, 0x16}, 2, live},
    {"pv1_voltage", {13, 0x02, 0x28}, 1, live},
    {"pv2_voltage", {13, 0x02, 0x29}, 1, live},
    {"pv3_voltage", {13, 0x02, 0x2A}, 1, live},
    {"pv1_current", {13, 0x02, 0x2D}, 3, live},
    {"pv2_current", {13, 0x02, 0x2E}, 3, live},
    {"pv3_current", {13, 0x02, 0x2F}, 3, live},
    {"ac_power_smoothed", {13, 0x02, 0x01}, 0, detail},
    {"module_mask", {4, 0x0A, 0x0A}, 0, detail},
    {"event_module", {13, 0x0A, 0x29}, 0, detail},
    {"dc_module1_power", {1, 0x01, 0x01}, 0, detail},
    {"dc_module2_power", {2, 0x01, 0x01}, 0, detail},
    {"dc_module3_power", {3, 0x01, 0x01}, 0, detail},
    {"dc_module1_energy_total", {1, 0x01, 0x02}, 3, detail},
    {"dc_module2_energy_total", {2, 0x01, 0x02}, 3, detail},
    {"dc_module3_energy_total", {3, 0x01, 0x02}, 3, detail},
    {"dc_module1_energy_today", {1, 0x01, 0x04}, 3, detail},
    {"dc_module2_energy_today", {2, 0x01, 0x04}, 3, detail},
    {"dc_module3_energy_today", {3, 0x01, 0x04}, 3, detail},
    {"hardware_type", {4, 0x1E, 0x14}, 0, identity, hardware},
    {"dc_module1_type", {1, 0x1E, 0x14}, 0, identity, hardware},
    {"dc_module2_type", {2, 0x1E, 0x14}, 0, identity, hardware},
    {"dc_module3_type", {3, 0x1E, 0x14}, 0, identity, hardware},
    {"firmware", {4, 0x32, 0x01}, 0, identity, version},
    {"dc_module1_firmware", {1, 0x32, 0x01}, 0, identity, version},
    {"dc_module2_firmware", {2, 0x32, 0x01}, 0, identity, version},
    {"dc_module3_firmware", {3, 0x32, 0x01}, 0, identity, version},
    {"bridge_firmware", {13, 0x32, 0x01}, 0, identity, version},
    {"display_firmware", {14, 0x32, 0x01}, 0, identity, version},
});

/// Pieces are numbered down from `first`.
void add_text(std::vector<Parameter>& table, Point point, ParameterId first, int pieces, Tier tier) {
    for (; pieces > 0; --pieces, --first.sub_index) {
        table.push_back({point, first, 0, tier, text_piece});
    }
}

/// Days, weeks, months and years, in the order of the point table. These numbers are decimal in the guide.
void add_log(std::vector<Parameter>& table, Point point, std::uint8_t index, int decimals, int year_decimals) {
    constexpr std::array<std::pair<std::uint8_t, std::uint8_t>, 4> runs{{{10, 17}, {20, 24}, {30, 42}, {50, 70}}};
    for (const auto& [first, last] : runs) {
        for (auto sub_index = first; sub_index <= last; ++sub_index, point = point.after(1)) {
            table.push_back(
                {point, {communication_board, index, sub_index}, first == 50 ? year_decimals : decimals, logs});
        }
    }
}

std::vector<Parameter> build(Model model) {
    const bool unilynx = model == Model::unilynx;
    std::vector<Parameter> table = unilynx ? std::vector(unilynx_table.begin(), unilynx_table.end())
                                           : std::vector(triplelynx_table.begin(), triplelynx_table.end());
    const std::uint8_t interface = unilynx ? 13 : communication_board;
    add_text(table, "inverter_name", {unilynx ? ac_module : communication_board, 0x3C, 0x67}, 4, identity);
    add_text(table, "product_number", {interface, 0x3C, 0x03}, 3, overheard);
    add_text(table, "serial", {interface, 0x46, 0x03}, 3, overheard);
    if (!unilynx) {
        add_log(table, "production_today", 120, 3, model == Model::slx ? 0 : 3);
        add_log(table, "irradiation_today", 121, 0, 0);
    }
    std::erase_if(table, [&](const Parameter& parameter) {
        const auto name = parameter.point.name();
        return (model == Model::slx && (name.starts_with("pv2") || name.starts_with("pv3"))) ||
               (model == Model::dlx && (name.contains("_l2") || name.contains("_l3"))) ||
               (model == Model::flx && parameter.id == hardware_type);
    });
    return table;
}

} // namespace

std::string_view name_of(Model model) { return model_names.at(static_cast<std::size_t>(model)); }

std::vector<std::string> model_keys() {
    std::vector<std::string> keys(model_names.size());
    std::ranges::transform(model_names, keys.begin(), mapping::lower);
    return keys;
}

std::optional<Model> model_from_key(std::string_view key) {
    const auto* found = std::ranges::find(model_names, key, mapping::lower);
    return found == model_names.end() ? std::nullopt : std::optional{static_cast<Model>(found - model_names.begin())};
}

const std::vector<Parameter>& parameters_of(Model model) {
    static const std::array tables{build(Model::triplelynx), build(Model::unilynx), build(Model::flx),
                                   build(Model::slx), build(Model::dlx)};
    return tables.at(static_cast<std::size_t>(model));
}

} // namespace protocols::comlynx

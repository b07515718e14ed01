#include "protocols/drivers/solarmax/status.hpp"

#include "protocols/contract/naming.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::solarmax {
namespace {

using enum mapping::State;

constexpr auto modes = std::to_array<Mode>({
    {20'000, 20'000, "no_communication", unknown},
    {20'001, 20'001, "running", producing},
    {20'002, 20'002, "too_little_light", standby},
    {20'003, 20'003, "starting", starting},
    {20'004, 20'004, "mpp_tracking", producing},
    {20'005, 20'005, "fan_running", producing},
    {20'006, 20'006, "at_full_power", throttled},
    {20'007, 20'007, "limited_by_heat", throttled},
    {20'008, 20'008, "on_grid", producing},
    {20'009, 20'009, "limited_by_dc_current", throttled},
    {20'010, 20'010, "limited_by_ac_current", throttled},
    {20'011, 20'011, "test", unknown},
    {20'012, 20'012, "remote_control", unknown},
    {20'013, 20'013, "restart_delay", starting},
    {20'014, 20'014, "limited_from_outside", throttled},
    {20'015, 20'015, "limited_by_frequency", throttled},
    {20'016, 20'016, "limited_after_restart", throttled},
    {20'017, 20'017, "booting", starting},
    {20'018, 20'019, "too_little_power", standby},
    {20'021, 20'021, "not_set_up", off},
    {20'022, 20'022, "disabled", off},
    {20'023, 20'023, "idle", standby},
    {20'024, 20'024, "power_stage_not_ready", standby},
    {20'050, 20'050, "firmware_update", standby},
    {20'105, 20'106, "insulation_low", fault},
    {20'109, 20'109, "pv_voltage_high", fault},
    {20'114, 20'114, "residual_current", fault},
    {20'115, 20'115, "no_grid", fault},
    {20'116, 20'116, "grid_frequency_high", fault},
    {20'117, 20'117, "grid_frequency_low", fault},
    {20'118, 20'118, "grid_failure", fault},
    {20'119, 20'119, "grid_voltage_mean", fault},
    {20'122, 20'122, "grid_voltage_high", fault},
    {20'123, 20'123, "grid_voltage_low", fault},
    {20'126, 20'127, "external_input", fault},
    {20'129, 20'129, "phase_order", fault},
    {20'131, 20'131, "main_switch_off", off},
    {20'145, 20'145, "grid_frequency_change", fault},
    {20'150, 20'151, "residual_current", fault},
    {20'154, 20'155, "shut_down", off},
    {20'157, 20'157, "insulation_low", fault},
    {20'164, 20'164, "residual_current", fault},
    {20'165, 20'165, "no_grid", fault},
    {20'166, 20'166, "grid_frequency_high", fault},
    {20'167, 20'167, "grid_frequency_low", fault},
    {20'168, 20'168, "grid_failure", fault},
    {20'169, 20'169, "grid_voltage_mean", fault},
    {20'172, 20'172, "grid_voltage_high", fault},
    {20'173, 20'173, "grid_voltage_low", fault},
    {20'176, 20'176, "pv_polarity", fault},
    {20'180, 20'180, "pv_voltage_low", fault},
    {20'181, 20'181, "blocked_from_outside", off},
    {20'189, 20'189, "l_and_n_swapped", fault},
    {20'190, 20'190, "yield_below_average", unknown},
});

constexpr FaultNames alarms{
    "external_fault_1",     "insulation_low", "earth_current",    "midpoint_earth_fuse", "external_alarm_2",
    "long_term_heat_limit", "ac_supply",      "external_alarm_4", "fan_failed",          "fuse",
    "temperature_sensor"};

struct Series {
    std::uint32_t first;
    std::uint32_t last;
    std::string_view name;
};

/// The first row that fits counts.
constexpr auto series = std::to_array<Series>({
    {20'010, 20'010, "2000S"},    {20'020, 20'020, "3000S"},    {20'030, 20'030, "4200S"},  {20'040, 20'040, "6000S"},
    {20'610, 20'610, "2000P"},    {20'620, 20'620, "3000P"},    {20'630, 20'630, "4000P"},  {20'635, 20'635, "4600P"},
    {20'640, 20'640, "5000P"},    {11'000, 11'000, "1000SP"},   {11'005, 11'005, "1500SP"}, {11'010, 11'010, "2000SP"},
    {11'015, 11'015, "2500SP"},   {11'020, 11'020, "3000SP"},   {11'025, 11'025, "3600SP"}, {11'030, 11'030, "4000SP"},
    {11'035, 11'035, "4600SP"},   {11'040, 11'040, "5000SP"},   {11'045, 11'045, "6000SP"}, {20'650, 20'650, "7TP2"},
    {20'651, 20'651, "6TP2"},     {20'652, 20'652, "5TP2"},     {20'653, 20'653, "4TP"},    {20'202, 20'202, "10MT"},
    {20'206, 20'206, "13MT3"},    {20'208, 20'208, "15MT3"},    {20'210, 20'210, "10MT2"},  {20'211, 20'211, "13MT2"},
    {20'213, 20'213, "15MT2"},    {20'215, 20'215, "8MT2"},     {20'100, 20'100, "20S"},    {20'110, 20'110, "35S"},
    {10'200, 10'210, "MaxMeteo"}, {10'300, 10'300, "MaxCount"}, {20'240, 20'254, "MT"},     {20'255, 20'266, "HT"},
    {11'050, 11'070, "SMT"},      {11'075, 11'120, "SHT"},      {2000, 6010, "C or E"},     {20, 330, "central"},
    {20'310, 20'512, "TS"},       {20'700, 20'812, "TS"},
});

} // namespace

mapping::Names add_status(Readings& readings, std::uint32_t status) {
    readings.push_back({"mode_code", Decimal{status}});
    std::vector<Mode> known{modes.begin(), modes.end()};
    const std::string device_error = fmt::format("device_error_{}", status % 1000);
    known.insert(known.end(), {{20'101, 20'199, device_error, fault}, {20'999, 20'999, device_error, fault}});
    add_mode(readings, Decimal{status}, known);
    return readings.back().value == value_of(fault) ? mapping::Names{text_of(readings.end()[-2].value)}
                                                    : mapping::Names{};
}

mapping::Names alarm_names(std::uint32_t bits) { return fault_list(bits, alarms); }

std::string model_name(std::uint32_t type) {
    const auto* found =
        std::ranges::find_if(series, [&](const Series& s) { return type >= s.first && type <= s.last; });
    if (found == series.end()) {
        return fmt::format("type {}", type);
    }
    return found->first == found->last ? std::string{found->name} : fmt::format("{} (type {})", found->name, type);
}

bool is_inverter(std::uint32_t type) { return !model_name(type).starts_with("Max"); }

} // namespace protocols::solarmax

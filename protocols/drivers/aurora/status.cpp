#include "protocols/drivers/aurora/status.hpp"

#include "protocols/contract/naming.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::aurora {
namespace {

using enum mapping::State;

constexpr auto modes = std::to_array<Mode>({
    {0, 0, "sending_parameters", starting},
    {1, 1, "waiting_for_sun_or_grid", standby},
    {2, 2, "checking_grid", starting},
    {3, 3, "measuring_insulation", starting},
    {4, 4, "starting_dc_stage", starting},
    {5, 5, "starting_inverter", starting},
    {6, 6, "run", producing},
    {7, 7, "recovery", standby},
    {8, 8, "pause", standby},
    {9, 9, "ground_fault", fault},
    {10, 10, "over_temperature", fault},
    {11, 11, "setting_address", standby},
    {12, 12, "self_test", starting},
    {13, 13, "self_test_failed", fault},
    {14, 14, "testing_sensors", starting},
    {15, 15, "leakage_fault", fault},
    {16, 16, "needs_manual_reset", fault},
    {17, 21, "internal_fault", fault},
    {22, 22, "sending_wind_table", standby},
    {23, 23, "wind_table_fault", fault},
    {24, 24, "under_temperature", fault},
    {25, 25, "remote_off", off},
    {26, 26, "interlock_fault", fault},
    {27, 27, "self_test", starting},
    {30, 30, "waiting_for_sun", standby},
    {31, 31, "temperature_fault", fault},
    {32, 32, "fan_fault", fault},
    {33, 33, "internal_link_fault", fault},
    {34, 34, "slave_joining", starting},
    {35, 35, "dc_switch_open", off},
    {36, 36, "transformer_switch_open", off},
    {37, 38, "excluded", off},
    {51, 51, "arc_fault", fault},
    {53, 53, "arc_fault", fault},
    {98, 100, "writing_eeprom", standby},
    {101, 101, "frozen", standby},
    {115, 115, "communication_board_fault", fault},
    {118, 118, "arc_fault", fault},
});

struct Alarm {
    int number;
    std::string_view display;
    std::string_view name;
    bool ordinary = false; ///< at every dusk
};

constexpr auto alarms = std::to_array<Alarm>({
    {0, "", "none", true},
    {1, "W001", "little_sun", true},
    {2, "E001", "pv_overcurrent"},
    {3, "W002", "pv_voltage_low", true},
    {4, "E002", "pv_voltage_high"},
    {5, "W001", "little_sun", true},
    {6, "E003", "no_parameters"},
    {7, "E004", "dc_link_voltage_high"},
    {8, "E005", "internal_link"},
    {9, "E006", "ac_overcurrent"},
    {10, "E007", "igbt"},
    {11, "W011", "dc_link_voltage_low", true},
    {12, "E009", "internal"},
    {13, "W003", "grid_failure"},
    {14, "E010", "dc_link_voltage_low"},
    {15, "E011", "ramp"},
    {16, "E012", "dc_stage"},
    {17, "E013", "wrong_input_mode"},
    {18, "", "ground_fault"},
    {19, "E014", "over_temperature"},
    {20, "E015", "capacitor"},
    {21, "E016", "inverter_stage"},
    {22, "E017", "start_timed_out"},
    {23, "E018", "ground_fault"},
    {24, "", "degaussing"},
    {25, "E019", "leakage_sensor"},
    {26, "E012", "dc_stage"},
    {27, "E020", "self_test"},
    {28, "E021", "self_test"},
    {29, "E019", "self_test"},
    {30, "E022", "self_test"},
    {31, "E023", "dc_injection"},
    {32, "W004", "grid_voltage_high"},
    {33, "W005", "grid_voltage_low"},
    {34, "W006", "grid_frequency_high"},
    {35, "W007", "grid_frequency_low"},
    {36, "W008", "grid_impedance"},
    {37, "E024", "internal"},
    {38, "E025", "insulation_low"},
    {39, "E026", "measuring_circuit"},
    {40, "E027", "measuring_circuit"},
    {41, "E028", "measuring_circuit"},
    {42, "E029", "measuring_circuit"},
    {43, "E030", "measuring_circuit"},
    {44, "E031", "measuring_circuit"},
    {45, "E032", "measuring_circuit"},
    {46, "W009", "wind_table"},
    {47, "W010", "fan_failed"},
    {48, "E033", "under_temperature"},
    {49, "E034", "interlock"},
    {50, "E035", "remote_off"},
    {51, "E036", "grid_voltage_mean"},
    {52, "W012", "clock_battery"},
    {53, "W013", "clock"},
    {54, "E037", "pv_current_low", true},
    {55, "W014", "no_power", true},
    {56, "E038", "fan_stuck"},
    {57, "E039", "dc_switch_open"},
    {58, "E040", "transformer_switch_open"},
    {59, "E041", "ac_switch_open"},
    {60, "E042", "dc_link_voltage_low"},
    {61, "E043", "self_excluded"},
    {62, "W015", "grid_frequency_change"},
    {63, "W016", "den_switch_open"},
    {64, "W017", "junction_box"},
});

constexpr std::uint8_t no_grid = 43;
constexpr std::uint8_t grid_failure = 46;

const Alarm* alarm_with(std::uint8_t number) {
    const auto* found = std::ranges::find(alarms, number, &Alarm::number);
    return found == alarms.end() ? nullptr : found;
}

} // namespace

std::string alarm_text(std::uint8_t alarm) {
    const Alarm* known = alarm_with(alarm);
    return known == nullptr ? fmt::format("alarm_{}", alarm)
                            : fmt::format("{}{}{}", known->display, known->display.empty() ? "" : " ", known->name);
}

Readings read_state(std::uint8_t global, std::uint8_t inverter, std::uint8_t alarm) {
    mapping::Names faults;
    if (const Alarm* known = alarm_with(alarm); known == nullptr) {
        faults.push_back(alarm_text(alarm));
    } else if (!known->ordinary) {
        faults.emplace_back(known->name);
    } else if (inverter == no_grid || inverter == grid_failure) {
        faults.emplace_back("grid_failure");
    }
    Readings readings{{"mode_code", Decimal{global}},
                      {"event_code", Decimal{alarm}},
                      {"event", alarm_text(alarm)},
                      {"faults", faults}};
    add_mode(readings, Decimal{global}, modes);
    return readings;
}

Model model_with(char letter) {
    struct Row {
        std::string_view letters;
        std::string_view name;
        int phases;
        int watts;
    };
    constexpr auto rows = std::to_array<Row>({
        {"i", "PVI-2000", 1, 2000},
        {"o", "PVI-2000-OUTD", 1, 2000},
        {"I", "PVI-3600", 1, 3600},
        {"O", "PVI-3.0/3.6-OUTD", 1, 0},
        {"1", "PVI-3.0-OUTD", 1, 3000},
        {"2", "PVI-3.3-OUTD", 1, 3300},
        {"3", "PVI-3.6-OUTD", 1, 3600},
        {"4", "PVI-4.2-OUTD", 1, 4200},
        {"5", "PVI-5000-OUTD", 1, 5000},
        {"6", "PVI-6000-OUTD", 1, 6000},
        {"h", "PVI-3.8-I", 1, 3800},
        {"H", "PVI-4.6-I", 1, 4600},
        {"g", "UNO-2.0-I", 1, 2000},
        {"G", "UNO-2.5-I", 1, 2500},
        {"X", "PVI-10.0", 3, 10'000},
        {"D", "PVI-12.5", 3, 12'500},
        {"tuvwz", "PVI-10.0-I", 3, 10'000},
        {"TUVZ", "PVI-12.0-I", 3, 12'000},
        {"y", "TRIO-20", 3, 20'000},
        {"Y", "TRIO-27.6", 3, 27'600},
        {"P", "three-phase interface", 3, 0},
        {"MLBA", "PVI-Central", 3, 0},
        {"C", "Central module or TRIO-5.8/8.5", 3, 0},
    });
    const auto* found = std::ranges::find_if(rows, [&](const Row& row) { return row.letters.contains(letter); });
    return found == rows.end() ? Model{fmt::format("model letter {}", letter)}
                               : Model{std::string{found->name}, found->phases, found->watts};
}

} // namespace protocols::aurora

#include "protocols/drivers/delta/layouts.hpp"

#include <algorithm>

namespace protocols::delta {
namespace {

constexpr Decimal one{1};
constexpr Decimal tenth{1, 1};
constexpr Decimal hundredth{1, 2};
constexpr Decimal thousandth{1, 3};
constexpr Decimal minute{60};

/// The offsets in which the four older Solivia layouts differ.
struct Solivia {
    std::size_t pv_voltage;
    std::size_t pv_current;
    std::size_t insulation;
    std::size_t ac; ///< current, voltage, power and frequency
    std::size_t dc_temperature;
    std::size_t ac_temperature;
    std::size_t today; ///< energy and time
    std::size_t total; ///< energy and time
    Decimal today_step = thousandth;
    bool second_input = false;
};

std::vector<Field> solivia_fields(const Solivia& at) {
    std::vector<Field> fields{
        {"pv1_voltage", at.pv_voltage},
        {"pv1_current", at.pv_current, tenth},
        {"insulation_resistance", at.insulation},
        {"ac_current_l1", at.ac, tenth},
        {"ac_voltage_l1", at.ac + 2},
        {"ac_power", at.ac + 4},
        {"ac_frequency", at.ac + 6, hundredth},
        {"dc_side_temperature", at.dc_temperature},
        {"temperature", at.ac_temperature},
        {"energy_today", at.today, at.today_step},
        {"operating_time_today", at.today + 2, minute},
        {"energy_total", at.total, tenth, 4},
        {"operating_hours", at.total + 4, one, 4},
    };
    if (at.second_input) {
        fields.insert(fields.end(), {{"pv2_current", 49, tenth}, {"pv2_voltage", 51}, {"insulation_resistance", 53}});
    }
    return fields;
}

std::vector<Field> g4_fields() {
    std::vector<Field> fields{
        {"ac_frequency", 96, hundredth},          {"insulation_resistance", 122},
        {"insulation_resistance", 124},           {"temperature", 126},
        {"heat_sink_temperature", 128},           {"energy_total", 130, thousandth, 8},
        {"operating_hours", 138, one, 4, 60},     {"energy_today", 174, thousandth, 8},
        {"operating_time_today", 182, minute, 4},
    };
    for (int index = 0; index < 3; ++index) {
        const mapping::PvInput input{index};
        const std::size_t pv = 74 + 6 * static_cast<std::size_t>(index);
        const std::size_t phase = 92 + 10 * static_cast<std::size_t>(index);
        fields.insert(fields.end(), {{input.power, pv},
                                     {input.voltage, pv + 2},
                                     {input.current, pv + 4, tenth},
                                     {Point{"ac_current_l1"}.after(index), phase, tenth},
                                     {Point{"ac_voltage_l1"}.after(index), phase + 2},
                                     {Point{"ac_frequency_l1"}.after(index), phase + 4, hundredth},
                                     {Point{"ac_power_l1"}.after(index), phase + 6},
                                     {Point{"reactive_power_l1"}.after(index), phase + 8},
                                     {"ac_power", phase + 6},
                                     {"reactive_power", phase + 8}});
    }
    return fields;
}

Layout rpi(std::size_t size, std::size_t base, std::size_t serial_size) {
    std::vector<Field> fields{
        {"ac_frequency", base + 6, hundredth},
        {"pv1_voltage", base + 36, tenth},
        {"pv1_current", base + 38, hundredth},
        {"pv1_power", base + 40},
        {"pv2_voltage", base + 42, tenth},
        {"pv2_current", base + 44, hundredth},
        {"pv2_power", base + 46},
        {"ac_power", base + 48},
        {"dc_link_voltage", base + 50, tenth},
        {"dc_link_voltage", base + 52, tenth},
        {"energy_today", base + 54, thousandth, 4},
        {"operating_time_today", base + 58, one, 4},
        {"energy_total", base + 62, one, 4},
        {"operating_hours", base + 66, one, 4, 3600},
        {"temperature", base + 70},
    };
    for (int index = 0; index < 3; ++index) {
        const std::size_t phase = base + 12 * static_cast<std::size_t>(index);
        fields.insert(fields.end(), {{Point{"ac_voltage_l1"}.after(index), phase, tenth},
                                     {Point{"ac_current_l1"}.after(index), phase + 2, hundredth},
                                     {Point{"ac_power_l1"}.after(index), phase + 4},
                                     {Point{"ac_frequency_l1"}.after(index), phase + 6, hundredth}});
    }
    return {"RPI", size, Family::rpi, base + 72, fields, serial_size};
}

} // namespace

Value Field::read(ByteView data) const {
    constexpr std::uint64_t beyond_reach = 100'000'000'000;
    std::uint64_t count = 0;
    for (const std::uint8_t byte : data.subspan(offset, size)) {
        count = count << 8 | byte;
    }
    if (point.quantity().unit == "°C" || point.quantity().unit == "var") {
        return Decimal{static_cast<std::int16_t>(count)};
    }
    return count < beyond_reach ? Value{Decimal{static_cast<std::int64_t>(count) / per} * step} : Value{};
}

const std::vector<Layout>& layouts() {
    static const std::vector<Layout> all{
        {"SI2", 141, Family::solivia, 109, solivia_fields({45, 43, 47, 49, 61, 65, 57, 101})},
        {"SI3", 147, Family::solivia, 115, solivia_fields({45, 47, 49, 55, 51, 63, 81, 97})},
        {"SI5", 159, Family::solivia, 127, solivia_fields({45, 43, 47, 55, 67, 73, 63, 119, thousandth, true})},
        {"G3", 148, Family::solivia, 113, solivia_fields({47, 49, 51, 57, 53, 65, 79, 95, hundredth})},
        {"G4", 253, Family::g4, 142, g4_fields()},
        rpi(155, 47, 18),
        rpi(163, 55, 18),
        rpi(158, 50, 13),
    };
    return all;
}

const Layout* layout_of(std::size_t size) {
    const auto found = std::ranges::find(layouts(), size, &Layout::size);
    return found == layouts().end() ? nullptr : &*found;
}

} // namespace protocols::delta

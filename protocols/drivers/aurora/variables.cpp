#include "protocols/drivers/aurora/variables.hpp"

#include <algorithm>
#include <bit>

namespace protocols::aurora {
namespace {

using enum Tier;

constexpr auto table = std::to_array<Variable>({
    {energy, 0, "energy_today", vital},
    {measurement, 3, "ac_power", vital},
    {energy, 5, "energy_total", live},
    {measurement, 1, "ac_voltage_l1", live},
    {measurement, 2, "ac_current_l1", live},
    {measurement, 4, "ac_frequency", live},
    {measurement, 61, "ac_voltage_l1", live, true},
    {measurement, 62, "ac_voltage_l2", live, true},
    {measurement, 63, "ac_voltage_l3", live, true},
    {measurement, 39, "ac_current_l1", live, true},
    {measurement, 40, "ac_current_l2", live, true},
    {measurement, 41, "ac_current_l3", live, true},
    {measurement, 23, "pv1_voltage", live},
    {measurement, 25, "pv1_current", live},
    {measurement, 8, "pv1_power", live},
    {measurement, 26, "pv2_voltage", live},
    {measurement, 27, "pv2_current", live},
    {measurement, 9, "pv2_power", live},
    {measurement, 21, "temperature", live},
    {measurement, 22, "dc_side_temperature", detail},
    {measurement, 49, "heat_sink_temperature", detail},
    {measurement, 42, "ac_frequency_l1", detail, true},
    {measurement, 43, "ac_frequency_l2", detail, true},
    {measurement, 44, "ac_frequency_l3", detail, true},
    {measurement, 32, "ac_voltage_average", detail},
    {measurement, 5, "dc_link_voltage", detail},
    {measurement, 6, "dc_side_residual_current", detail},
    {measurement, 7, "residual_current", detail},
    {measurement, 30, "insulation_resistance", detail},
    {measurement, 35, "peak_power_today", detail},
    {running_time, 0, "operating_hours", detail},
    {running_time, 2, "feed_in_hours", detail},
    {measurement, 34, "peak_power", logs},
    {energy, 1, "production_this_week", logs},
    {energy, 3, "production_this_month", logs},
    {energy, 4, "production_this_year", logs},
    {energy, 6, "production_since_reset", logs},
});

/// What a float can be in each unit. Current and power may flow from the grid.
struct Range {
    std::string_view unit;
    double lowest;
    double highest;
    double factor = 1;
};
constexpr auto ranges = std::to_array<Range>({
    {"V", -10, 1500},
    {"A", -100, 1500},
    {"W", -10'000, 500'000},
    {"Hz", 0, 100},
    {"°C", -60, 150},
    {"kΩ", 0, 1000, 1000},
});

/// Half a megawatt does not make this in a day.
constexpr std::uint32_t most_in_a_day = 6'000'000;

} // namespace

std::optional<Decimal> Variable::read(ByteView data) const {
    const std::uint32_t word = big_endian(data);
    if (command == energy) {
        return point.kind() == mapping::Kind::daily && word > most_in_a_day ? std::nullopt
                                                                            : std::optional{Decimal{word, 3}};
    }
    if (command == running_time) {
        return Decimal{word / 3600};
    }
    const double number = std::bit_cast<float>(word);
    const Range& range = *std::ranges::find(ranges, point.quantity().unit, &Range::unit);
    return number >= range.lowest && number <= range.highest
               ? Decimal::from_double(number * range.factor, point.quantity().decimals)
               : std::nullopt;
}

std::span<const Variable> variables() { return table; }

const Variable* variable_of(const Frame& request) {
    const auto* found = std::ranges::find_if(table, [&](const Variable& variable) {
        return variable.command == request.function && !request.data.empty() && variable.parameter == request.data[0];
    });
    // With 1 as its second parameter, a measurement is that of a Central's whole rack.
    const bool of_rack = request.function == measurement && request.data.size() > 1 && request.data[1] == 1;
    return found == table.end() || of_rack ? nullptr : found;
}

} // namespace protocols::aurora

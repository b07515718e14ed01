#include "mapping/registers/sunspec_meter.hpp"

#include <cmath>
#include <fmt/format.h>

namespace mapping::sunspec {
namespace {

using enum Encoding;

/// The whole, then phases A, B and C.
using Readers = std::array<Reader, 4>;
/// How a whole that the meter does not report follows from three phases.
enum class Whole : std::uint8_t { sum, mean, unknown };

std::optional<Decimal> whole_of(const std::array<std::optional<Decimal>, 3>& phases, Whole whole) {
    const auto& [a, b, c] = phases;
    if (!a || !b || !c || whole == Whole::unknown) {
        return std::nullopt;
    }
    const Decimal all = *a + *b + *c;
    return whole == Whole::sum ? all : Decimal{all.millionths() / 3, Decimal::max_decimals};
}

/// On one phase the whole and phase A are the same, and clients differ in which they read.
Readers readers(const SunSpecShape& shape, Point total, Point l1, Whole whole) {
    const auto either = [=, three = shape.three_phase](const Device& device) {
        const auto own = device.number(total);
        const std::array phases{device.number(l1), device.number(l1.after(1)), device.number(l1.after(2))};
        const auto from_phases = three ? whole_of(phases, whole) : phases[0];
        return value_of(own ? own : from_phases);
    };
    if (!shape.three_phase) {
        return {either, either, constant({}), constant({})};
    }
    return {either, from(l1), from(l1.after(1)), from(l1.after(2))};
}

/// `otherwise` stands for an unknown value.
Readers times(Decimal factor, Readers all, const Value& otherwise = {}) {
    for (Reader& reader : all) {
        reader = [=, inner = reader](const Device& device) {
            const auto number = number_in(inner(device));
            return number ? Value{*number * factor} : otherwise;
        };
    }
    return all;
}

void add_gauges(Builder& map, std::string_view name, const Readers& all, std::string_view unit, int exponent) {
    // Clients take "not implemented" for 0 W, and would steer a charger or a battery by it.
    map.add(name, int16, all[0], unit, exponent).essential = unit == "W";
    for (std::size_t phase = 0; phase < 3; ++phase) {
        map.add(fmt::format("{}ph{}", name, "ABC"[phase]), int16, all.at(phase + 1), unit, exponent);
    }
}

void add_scaled(Builder& map, const std::string& name, const Readers& all, std::string_view unit, int exponent) {
    add_gauges(map, name, all, unit, exponent);
    map.factor(name + "_SF", exponent);
}

/// Mandatory in model 203, and not measured by every meter. Then the phases are taken to be 120 degrees apart.
std::optional<Decimal> line_voltage(const Device& device, int pair) {
    if (const auto measured = device.number(Point{"ac_voltage_l1_l2"}.after(pair))) {
        return measured;
    }
    const auto one = device.number(Point{"ac_voltage_l1"}.after(pair));
    const auto next = device.number(Point{"ac_voltage_l1"}.after((pair + 1) % 3));
    if (!one || !next) {
        return std::nullopt;
    }
    const double a = one->to_double();
    const double b = next->to_double();
    return Decimal::from_double(std::sqrt(a * a + b * b + a * b), 1);
}

Value mean_line_voltage(const Device& device) {
    const auto own = device.number("ac_voltage_line_to_line");
    return value_of(
        own ? own : whole_of({line_voltage(device, 0), line_voltage(device, 1), line_voltage(device, 2)}, Whole::mean));
}

void add_voltages(Builder& map, const SunSpecShape& shape) {
    add_gauges(map, "PhV", readers(shape, "ac_voltage", "ac_voltage_l1", Whole::mean), "V", -1);
    map.add("PPV", int16, mean_line_voltage, "V", -1);
    for (int pair = 0; const char* name : {"AB", "BC", "CA"}) {
        const auto read = [index = pair++](const Device& device) { return value_of(line_voltage(device, index)); };
        map.add(fmt::format("{}ph{}", shape.three_phase ? "PhV" : "PPV", name), int16, read, "V", -1);
    }
    map.factor("V_SF", -1);
}

void add_counters(Builder& map, const std::string& name, const Readers& all, std::string_view unit, int exponent) {
    for (std::size_t index = 0; const char* part : {"", "PhA", "PhB", "PhC"}) {
        map.add(name + part, uint32, all.at(index++), unit, exponent);
    }
}

void add_energies(Builder& map, const SunSpecShape& shape) {
    const Value not_accumulated = Decimal{};
    const auto add = [&](const std::string& name, Point total, Point l1) {
        // The phases count what their sum nets out, so they do not add up to the whole.
        add_counters(map, name, times(Decimal{1000}, readers(shape, total, l1, Whole::unknown), not_accumulated), "Wh",
                     shape.energy_exponent);
    };
    add("TotWhExp", "energy_exported", "energy_exported_l1");
    add("TotWhImp", "energy_imported", "energy_imported_l1");
    map.factor("TotWh_SF", shape.energy_exponent);
    Readers none;
    none.fill(constant(not_accumulated));
    for (const char* name : {"TotVAhExp", "TotVAhImp"}) {
        add_counters(map, name, none, "VAh", 0);
    }
    map.absent(int16, "TotVAh_SF");
    for (const char* name : {"TotVArhImpQ1", "TotVArhImpQ2", "TotVArhExpQ3", "TotVArhExpQ4"}) {
        add_counters(map, name, none, "varh", 0);
    }
    map.absent(int16, "TotVArh_SF");
}

} // namespace

void add_meter(Builder& map, const SunSpecShape& shape) {
    const int watts = shape.power_exponent;
    map.model(shape.three_phase ? 203 : 201, 105, Body::live);
    add_scaled(map, "A", readers(shape, "ac_current", "ac_current_l1", Whole::sum), "A", watts - 2);
    add_voltages(map, shape);
    map.add("Hz", int16, from("ac_frequency"), "Hz", -2);
    map.factor("Hz_SF", -2);
    add_scaled(map, "W", readers(shape, "ac_power", "ac_power_l1", Whole::unknown), "W", watts);
    add_scaled(map, "VA", readers(shape, "apparent_power", "apparent_power_l1", Whole::unknown), "VA", watts);
    add_scaled(map, "VAR", readers(shape, "reactive_power", "reactive_power_l1", Whole::sum), "var", watts);
    add_scaled(map, "PF", times(Decimal{100}, readers(shape, "cos_phi", "cos_phi_l1", Whole::unknown)), "%", -1);
    add_energies(map, shape);
    map.add("Evt", uint32, constant(Decimal{}));
}

} // namespace mapping::sunspec

#include "protocols/stand_in/meter.hpp"

#include "protocols/profile/registers.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <fmt/format.h>

namespace protocols::stand_in {
namespace {

using mapping::Decimal;
using mapping::Point;
using profile::Range;
using profile::Table;
using Floats = std::map<int, double>;

constexpr int longest_read = 80;
constexpr Range type_register{Table::holding, 0x0B, 1};
constexpr Range whole_watts{Table::holding, 0x0E, 1};
constexpr Range solax_registers{Table::holding, 0, 0x10};
constexpr Range first_phase_watts{Table::input, 0x0C, 2};
constexpr Range total_watts{Table::input, 0x34, 2};
constexpr int model_code_register = 0xFC02;
constexpr int sdm630_code = 0x70;
/// An inverter may take 0 V for a broken meter.
constexpr double nominal_volts = 230;
constexpr double nominal_hertz = 50;
/// A smaller power factor would make nonsense of the currents.
constexpr double least_factor = 0.2;

double detail(const Figures& figures, Point point, double otherwise) {
    return figures.detail(point).transform(&Decimal::to_double).value_or(otherwise);
}

/// Eastron's map. One phase carries the total of a source that has three, and three share that of one that has fewer.
Floats floats_of(Model model, const Figures& figures) {
    const int phases = model == Model::sdm630 ? 3 : 1;
    const bool alike = phases == 3 && figures.detail("ac_power_l3");
    const double watts = figures.watts.to_double();
    const double first_volts = detail(figures, "ac_voltage_l1", nominal_volts);
    Floats floats{{0x46, detail(figures, "ac_frequency", nominal_hertz)},
                  {0x48, detail(figures, "energy_imported", 0)},
                  {0x4A, detail(figures, "energy_exported", 0)}};
    floats[0x156] = floats[0x48] + floats[0x4A];
    const double measured = std::abs(detail(figures, "cos_phi", 1));
    const double factor = measured < least_factor ? 1 : measured;
    for (int phase = 0; phase < phases; ++phase) {
        const double volts = detail(figures, Point{"ac_voltage_l1"}.after(phase), first_volts);
        const double power = alike ? detail(figures, Point{"ac_power_l1"}.after(phase), watts / 3) : watts / phases;
        floats[0x00 + 2 * phase] = volts;
        floats[0x06 + 2 * phase] = volts > 0 ? std::abs(power) / factor / volts : 0;
        floats[first_phase_watts.start + 2 * phase] = power;
        floats[0x12 + 2 * phase] = std::abs(power) / factor;
        floats[0x1E + 2 * phase] = std::copysign(factor, power);
    }
    if (phases == 3) {
        floats[total_watts.start] = watts;
        floats[0x38] = std::abs(watts) / factor;
        floats[0x3E] = std::copysign(factor, watts);
    }
    return floats;
}

std::int64_t input_word(const Floats& floats, int address) {
    const auto found = floats.find(address - address % 2);
    const auto bits = found == floats.end() ? 0 : std::bit_cast<std::uint32_t>(static_cast<float>(found->second));
    return address % 2 == 0 ? bits >> 16 : bits & 0xFFFF;
}

std::int64_t holding_word(const Meter& meter, Decimal watts, const Range& read, int address) {
    // A SolaX's read of the energy runs across this register, and gets zeros.
    if (read == type_register) {
        return meter.model == Model::solax ? meter.type : 0;
    }
    // Whatever the model: a SolaX that has been told type 0 reads this, and would steer by a 0.
    if (address == whole_watts.start) {
        return std::clamp<std::int64_t>(watts.to_integer(), -0x7FFF, 0x7FFF);
    }
    return address == model_code_register && meter.model == Model::sdm630 ? sdm630_code : 0;
}

} // namespace

Reply answer(const Meter& meter, ByteView pdu, const Figures& figures) {
    const auto read = profile::range_of(Frame{.function = pdu.front(), .data = {pdu.begin() + 1, pdu.end()}});
    Reply reply{{pdu.front()}, read ? read->text() : fmt::format("function {}", pdu.front())};
    const auto refuse = [&](std::uint8_t code) {
        reply.pdu = {static_cast<std::uint8_t>(pdu.front() | rtu::exception_flag), code};
        return reply;
    };
    if (!read) {
        return refuse(1);
    }
    if (read->count == 0 || read->count > longest_read) {
        return refuse(3);
    }
    // A SolaX that has been told another type reads another make's map, where zeros would pass for 0 W.
    if (meter.model == Model::solax && read->table == Table::holding && !solax_registers.covers(*read)) {
        return refuse(2);
    }
    const Floats floats = floats_of(meter.model, figures);
    reply.pdu.push_back(static_cast<std::uint8_t>(2 * read->count));
    for (int address = read->start; address < read->end(); ++address) {
        const bool input = read->table == Table::input;
        append_big_endian(reply.pdu,
                          input ? input_word(floats, address) : holding_word(meter, figures.watts, *read, address), 2);
    }
    reply.has_power = read->covers(whole_watts) || read->covers(first_phase_watts) ||
                      (meter.model == Model::sdm630 && read->covers(total_watts));
    reply.from_solax = *read == type_register || *read == whole_watts;
    return reply;
}

} // namespace protocols::stand_in

#include "mapping/image/derived.hpp"

#include <algorithm>

namespace mapping {
namespace {

/// A number, and when the oldest reading behind it was taken.
struct Figure {
    Decimal value;
    Instant time;
};
using Known = std::optional<Figure>;

Known figure(const Device& device, Point point) {
    const Sample* sample = device.find(point);
    const auto number = sample != nullptr ? number_in(sample->value) : std::nullopt;
    return number ? Known{{*number, sample->time}} : std::nullopt;
}

/// Only what the inverter has said itself, so that no two points keep each other alive.
Known reported(const Device& device, Point point) {
    const auto found = figure(device, point);
    return found && !device.find(point)->derived ? found : std::nullopt;
}

template <class Operation> Known combine(const Known& a, const Known& b, Operation operation) {
    return a && b ? Known{{operation(a->value, b->value), std::min(a->time, b->time)}} : std::nullopt;
}

/// Stands in for a point that the inverter has, and does not report.
void fill(Device& device, Point point, const Known& with, Instant now) {
    const Sample* sample = device.find(point);
    if (sample != nullptr && (sample->derived || (with && !is_known(sample->value)))) {
        device.set_derived(point, with ? Value{with->value} : Value{}, with ? with->time : now);
    }
}

void derive_input(Device& device, const PvInput& input, Instant now) {
    const Known volts = reported(device, input.voltage);
    const auto product = [](Decimal a, Decimal b) { return (a * b).rounded(1); };
    const auto quotient = [](Decimal a, Decimal b) {
        return Decimal::from_double(a.to_double() / b.to_double(), 2).value_or(Decimal{});
    };
    fill(device, input.power, combine(volts, reported(device, input.current), product), now);
    const Known divisor = volts && volts->value >= Decimal{1} ? volts : std::nullopt;
    fill(device, input.current, combine(reported(device, input.power), divisor, quotient), now);
}

void derive_dc_power(Device& device, Instant now) {
    Known sum;
    bool complete = true;
    for (int index = 0, inputs = device.pv_inputs(); index < inputs; ++index) {
        const PvInput input{index};
        derive_input(device, input, now);
        if (const auto watts = figure(device, input.power)) {
            sum = sum ? combine(sum, watts, std::plus{}) : watts;
        } else if (device.has(input.power) && device.find(input.power)->seen) {
            // An input that never had a value is not fitted; one that had is missing from the sum.
            complete = false;
        }
    }
    fill(device, "dc_power", complete ? sum : std::nullopt, now);
}

void derive_ac_side(Device& device, Duration power_life, Instant now) {
    // Only an inverter that says so has a single phase: the other two may not have been read yet.
    const bool single = device.number("phases") == Decimal{1};
    Known sum = reported(device, "ac_power_l1");
    if (!single) {
        sum = combine(sum, reported(device, "ac_power_l2"), std::plus{});
        sum = combine(sum, reported(device, "ac_power_l3"), std::plus{});
    }
    fill(device, "ac_power", sum && now - sum->time <= power_life ? sum : std::nullopt, now);
    fill(device, "ac_power_l1", single ? reported(device, "ac_power") : std::nullopt, now);
    fill(device, "ac_frequency", reported(device, "ac_frequency_l1"), now);
}

void derive_throttling(Device& device, Instant now) {
    const bool limited = device.number("power_limit").value_or(no_limit) < no_limit;
    const Value& state = device.value("state");
    if (limited && state == value_of(State::producing)) {
        device.set("state", value_of(State::throttled), now);
    } else if (!limited && device.has("power_limit") && state == value_of(State::throttled)) {
        device.set("state", value_of(State::producing), now);
    }
}

} // namespace

void declare(Device& device, const Identity& identity, Instant now) {
    device.set_kind(identity.kind);
    for (const Point point : identity.points) {
        device.declare(point);
    }
    for (int index = 0; index < PvInput::most; ++index) {
        if (const PvInput input{index}; device.has(input.voltage) && device.has(input.current)) {
            device.declare(input.power);
            device.declare("dc_power");
        }
    }
    device.set("serial", identity.serial, now);
    device.set("protocol", identity.protocol, now);
    device.set("bus_address", identity.address, now);
    if (identity.kind == DeviceKind::meter) {
        device.set("role", std::string{name_of(identity.role)}, now);
    }
}

void derive(Device& device, Instant now, Duration power_life) {
    derive_dc_power(device, now);
    derive_ac_side(device, power_life, now);
    derive_throttling(device, now);
}

} // namespace mapping

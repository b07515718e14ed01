#include "mapping/image/derived.hpp"

#include <algorithm>

namespace mapping {
namespace {

void derive_dc_power(Device& device, const Identity& identity, Instant now) {
    std::optional<Decimal> sum;
    bool complete = true;
    for (int index = 0, inputs = device.pv_inputs(); index < inputs; ++index) {
        const PvInput input{index};
        if (!device.has(input.power)) {
            continue;
        }
        if (std::ranges::count(identity.points, input.power) == 0) {
            const auto volts = device.number(input.voltage);
            const auto amperes = device.number(input.current);
            device.set(input.power, volts && amperes ? Value{(*volts * *amperes).rounded(1)} : Value{}, now);
        }
        if (const auto watts = device.number(input.power)) {
            sum = sum.value_or(Decimal{}) + *watts;
        } else if (device.find(input.power)->seen) {
            // An input that never had a value is not fitted; one that had is missing from the sum.
            complete = false;
        }
    }
    if (device.has("dc_power")) {
        device.set("dc_power", complete ? value_of(sum) : Value{}, now);
    }
}

} // namespace

void declare(Device& device, const Identity& identity, Instant now) {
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
}

void derive(Device& device, const Identity& identity, Instant now) {
    derive_dc_power(device, identity, now);
    const bool limited = device.number("power_limit").value_or(Decimal{100}) < Decimal{100};
    const Value& state = device.value("state");
    if (limited && state == value_of(State::producing)) {
        device.set("state", value_of(State::throttled), now);
    } else if (!limited && device.has("power_limit") && state == value_of(State::throttled)) {
        device.set("state", value_of(State::producing), now);
    }
}

} // namespace mapping

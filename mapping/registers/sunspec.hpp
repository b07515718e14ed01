// A device as SunSpec: model 1, then 101 or 103, 120, 123 and 160 for an inverter, and 201 or 203 for a meter.
#pragma once

#include "mapping/registers/tag.hpp"

#include <expected>

namespace mapping {

inline constexpr int sunspec_start = 40000;
/// Past the end marker of a device with nine PV inputs.
inline constexpr int sunspec_end = 40400;

/// Everything that decides addresses and scale factors. Clients cache both, so none of it follows a measured value.
struct SunSpecShape {
    DeviceKind kind = DeviceKind::inverter;
    bool three_phase = true;
    int pv_inputs = 0;
    int power_exponent = 0;
    int energy_exponent = 0;

    /// The plant is scaled so that `plant_max_power` watts fit, and a meter so that its rated power does.
    static SunSpecShape of(const Device& device, Decimal plant_max_power);

    friend auto operator<=>(const SunSpecShape&, const SunSpecShape&) = default;
};

Block sunspec_block(const SunSpecShape& shape);

enum class ModbusError : std::uint8_t {
    illegal_function = 0x01,
    illegal_address = 0x02,
    illegal_value = 0x03,
    device_failure = 0x04,
    no_such_unit = 0x0A,
    no_answer = 0x0B,
};

/// The request that results from writing `values` to model 123's power-limit registers.
std::expected<LimitRequest, ModbusError> limit_after_write(const Device& device, int address,
                                                           std::span<const std::uint16_t> values);

} // namespace mapping

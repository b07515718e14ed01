// The far end of the wire, for the demo and for tests.
#pragma once

#include "protocols/simulation/sun.hpp"
#include "protocols/wire/frame.hpp"

#include <cmath>

namespace protocols {

class SimulatedInverter {
public:
    struct Reply {
        mapping::Duration delay; ///< from the request's last byte to the reply's first
        Bytes bytes;
    };

    virtual ~SimulatedInverter() = default;
    /// Hears every request on its bus.
    virtual std::optional<Reply> hear(const Frame& request, mapping::Instant now) = 0;
    /// What a data logger would ask it now, in order.
    [[nodiscard]] virtual std::vector<Frame> logger_requests() const { return {}; }
    /// Where its protocol gives it one of its own.
    [[nodiscard]] virtual std::optional<std::uint16_t> fixed_address() const { return std::nullopt; }
    /// Gives it another such address.
    virtual void move_to(std::uint16_t /*address*/) {}
    /// What it feeds the house with, for a meter on its bus.
    virtual std::optional<double> watts(mapping::Instant /*now*/) { return std::nullopt; }
};

/// Appends `value` in steps of 10^-decimals, highest byte first.
inline void append_scaled(Bytes& bytes, double value, int decimals, std::size_t size = 2) {
    append_big_endian(bytes, std::llround(value * std::pow(10, decimals)), size);
}

} // namespace protocols

// The far end of the wire, for the demo and for tests.
#pragma once

#include "protocols/common/frame.hpp"
#include "protocols/common/sun.hpp"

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
    /// Where its protocol gives it one of its own.
    [[nodiscard]] virtual std::optional<std::uint16_t> fixed_address() const { return std::nullopt; }
};

} // namespace protocols

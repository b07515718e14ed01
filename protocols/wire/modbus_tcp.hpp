// Carries RTU frames over Modbus-TCP, so that all above the port sees one kind of Modbus.
#pragma once

#include "protocols/wire/bytes.hpp"

#include <deque>
#include <optional>

namespace protocols {

/// One for each connection.
class ModbusTcp {
public:
    /// What to send for one whole RTU request.
    Bytes wrap(ByteView frame);
    /// The replies that these bytes complete, as RTU. Nothing if the stream is not Modbus-TCP.
    std::optional<Bytes> unwrap(ByteView bytes);

private:
    struct Open {
        std::uint16_t transaction;
        Bytes request; ///< the unit and the PDU
    };

    void take(std::uint16_t transaction, ByteView reply, Bytes& frames);

    std::deque<Open> open_;
    std::uint16_t transaction_ = 0;
    Bytes buffer_;
};

} // namespace protocols
